//! Files that change unannounced, lie behind links, or have odd line ends.

use std::fs;

use serde_json::json;

use crate::client::{Client, edited, list};

#[test]
fn a_library_that_changes_unannounced_is_read_again() {
    let mut client = Client::new();
    client.edit("a.rilol", "START WITH 1\nUSE \".parts/lib.txt\"\nSET x TO 1\n");
    let missing = client.problems("a.rilol");
    assert!(missing[0].contains("lib.txt"), "{missing:?}");
    client.save(".parts/lib.txt", "DEFINE x\n");
    assert_eq!(client.problems("a.rilol"), [""; 0]);
    client.save(".parts/lib.txt", "DEFINE other\n");
    assert_eq!(client.problems("a.rilol"), ["2:4-5 `x` is not defined"]);
    fs::remove_file(client.folder.path().join(".parts/lib.txt")).unwrap();
    assert_eq!(client.problems("a.rilol"), missing);
}

#[cfg(unix)]
#[test]
fn files_behind_links_keep_the_editors_names() {
    for root in ["link", "unrelated"] {
        let mut client = Client::raw(&[]);
        client.save("real/near.rilol", "DEFINE x\nPRINT nothing\n");
        client.save("outside/far.rilol", "SET x TO 1\n");
        client.save("single.rilol", "SET x TO 2\n");
        for (link, target) in
            [("link", "real"), ("real/parts", "../outside"), ("real/one.rilol", "../single.rilol")]
        {
            std::os::unix::fs::symlink(target, client.folder.path().join(link)).unwrap();
        }
        client.start(root, json!({}));
        let text = "START WITH 1\nUSE near\nUSE \"parts/far.rilol\"\nUSE one\nPRINT ‸x\n";
        let mut params = client.edit("link/main.rilol", text);
        assert_eq!(client.problems("link/near.rilol"), ["1:6-13 `nothing` is not defined"]);
        let found = client.request("textDocument/definition", params.clone()).unwrap();
        assert_eq!(client.places(&found), ["link/near.rilol 0:7-8"]);

        params["newName"] = "y".into();
        let edit = client.request("textDocument/rename", params).unwrap();
        assert_eq!(
            Vec::from_iter(client.changed(&edit).into_iter().map(|(name, _)| name)),
            ["link/main.rilol", "link/near.rilol", "link/one.rilol", "link/parts/far.rilol"]
        );
    }
}

#[test]
fn a_doubled_carriage_return_counts_as_two_line_ends() {
    let doubled = |text: &str| text.replace('\n', "\r\r\n");
    let library = doubled("PASS\nDEFINE old\n");
    let main = doubled("START WITH 1\nUSE lib\nIF old IS TRUE:\n  SET ‸old TO  1\nENDIF\n");
    let text = main.replace('‸', "");
    let mut client = Client::new();
    client.save("lib.rilol", &library);

    let mut params = client.edit("a.rilol", &main);
    params["newName"] = "new".into();
    let edit = client.request("textDocument/rename", params).unwrap();
    let renamed = [("a.rilol", &text), ("lib.rilol", &library)];
    assert_eq!(client.changed(&edit), renamed.map(|it| (it.0.into(), it.1.replace("old", "new"))));

    let wide = format!("\u{FEFF}{library}");
    client.save("wide.rilol", Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes)));
    let found = client.ask("definition", "b.rilol", "START WITH 1\nUSE wide\nSET ‸old TO 1");
    assert_eq!(client.places(&found), ["wide.rilol 2:7-10"]);

    let formatted = edited(&text, &client.ask("formatting", "a.rilol", &main));
    assert_eq!(formatted, text.replace("  SET old TO ", "    SET old TO"));
    let folds = client.ask("foldingRange", "a.rilol", &main);
    assert_eq!(folds, json!([{ "startLine": 4, "endLine": 6 }]));

    let mut params = client.edit("a.ztoalc", &doubled("4\nprint 1\n\nprint 2\n"));
    params["range"]["start"]["line"] = 6.into();
    let hints = client.request("textDocument/inlayHint", params).unwrap();
    assert_eq!(Vec::from_iter(list(&hints).iter().map(|it| &it["position"]["line"])), [6]);
}
