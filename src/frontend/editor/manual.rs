//! Reads the manual's tables, so that an editor shows the manual's own words.

/// The cells of each row of the tables on a `page`.
pub fn rows(page: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    let rows = page.lines().filter_map(|line| line.strip_prefix('|')?.strip_suffix('|'));
    rows.map(|row| row.split('|').map(str::trim).collect())
}

/// The parts of a `cell` that are set as code.
pub fn code_in(cell: &'static str) -> impl Iterator<Item = &'static str> {
    cell.split('`').skip(1).step_by(2)
}
