//! Every function that generated code can call.

/// Hands the table of routines to the macro `$declare`.
///
/// A row is `effect Name = implementation(parameters) -> result;`. The compiler makes an enum of
/// the rows, and the runtime exports each as `esoc_Name`.
///
/// The types are `Word` (`i64`), `Bool`, `Dyn` (a dynamic value), `Unit`, `Never` and `Float`. A
/// `Float` is a finite `f64`, or a NaN that carries the dynamic value of a float beyond binary64.
///
/// The effects are:
/// - `Pure`: the result depends on the arguments alone, and nothing else happens.
/// - `Bytes`: uses the input, the output, the stack/queue or the clock, and not the heap.
/// - `Reads`: may fail or allocate, but changes nothing that the program can see.
/// - `Writes`: may also change the arguments that say so. It is an error if none does.
/// - `Globals`: like `Reads`, but may also read or write any global.
/// - `Streams`: like `Reads`, but may also use what `Bytes` does, files, or the random numbers.
///
/// A `Dyn` parameter is only read. In its place, these say what else is done with a dynamic value:
/// - `Changed`: a container whose elements may be replaced. A dictionary may also gain a key.
/// - `Permuted`: a list whose elements may change places.
/// - `Resized`: a container that may also grow or shrink.
/// - `Stored`: it is put in that container, under the `Key` if there is one.
/// - `Sought`: it is looked up in the first argument. If that is a dictionary, this or a `Key` may be packed.
/// - `Spread`: each item of a loop through it is put there.
/// - `Merged`: each of its values is put there, under its key as a string.
/// - `Reused`: a large integer whose cell may be changed.
///
/// A sequence that a routine makes has tagged elements, unless the result is `Alike`: it then holds
/// them as the sequences among the arguments do.
macro_rules! for_all_routines {
    ($declare:ident) => {
        $declare! {
            Bytes WriteByte = output::write_byte(byte: Word) -> Unit;
            Bytes WriteBytes = output::write_constant(address: Word, length: Word) -> Unit;
            Bytes WriteWord = output::write_word(word: Word) -> Unit;
            Bytes ReadByte = stream::input::read_byte(at_end: Word) -> Word;
            Bytes Push = stream::queue::push(byte: Word) -> Unit;
            Bytes PopNewest = stream::queue::pop_newest() -> Word;
            Bytes PopOldest = stream::queue::pop_oldest() -> Word;
            Bytes Sleep = process::sleep(milliseconds: Word) -> Unit;

            // The hook before each statement and function of a program that is profiled, or stepped through.
            Streams StartCounting = probes::start_counting(path: Dyn, count: Word) -> Unit;
            Bytes Probe = probes::reach(number: Word) -> Unit;
            Streams Step = probes::step(copies: Dyn, number: Word) -> Unit;
            Writes Watch = probes::watch(copies: Resized, name: Word, value: Stored) -> Unit;

            Reads Fail = operation::errors::fail_with_text(message: Dyn) -> Never;
            Reads FailAbout = operation::errors::fail_about(template: Dyn, culprit: Dyn) -> Never;
            Reads StackOverflow = failure::stack_overflow() -> Never;

            Reads Allocate = heap::allocate_for_program(bytes: Word, references: Word) -> Word;
            Reads Collect = heap::collect_from(record: Word) -> Unit;
            Globals SaveGlobals = heap::save_globals(first: Word, count: Word) -> Word;
            Globals RestoreGlobals = heap::restore_globals(first: Word, count: Word, saved: Word) -> Unit;

            Pure ByteTripCount = operation::counting::byte_trip_count(start: Word, step: Word, highest: Word) -> Word;
            Pure WrappingPower = operation::counting::wrapping_power(base: Word, exponent: Word) -> Word;

            // Arithmetic on 128-bit integers, each of which is a low word and a high word.
            Pure WideProductOverflows = operation::wide::product_overflows(a_low: Word, a_high: Word, b_low: Word, b_high: Word) -> Bool;
            Pure WideQuotientLow = operation::wide::quotient_low(a_low: Word, a_high: Word, b_low: Word, b_high: Word) -> Word;
            Pure WideQuotientHigh = operation::wide::quotient_high(a_low: Word, a_high: Word, b_low: Word, b_high: Word) -> Word;
            Pure WideRemainderLow = operation::wide::remainder_low(a_low: Word, a_high: Word, b_low: Word, b_high: Word) -> Word;
            Pure WideRemainderHigh = operation::wide::remainder_high(a_low: Word, a_high: Word, b_low: Word, b_high: Word) -> Word;
            Pure IsWideInteger = operation::wide::is_wide_integer(value: Dyn) -> Bool;
            Pure WideIntegerWord = operation::wide::integer_word(value: Dyn, index: Word) -> Word;

            // Functions of machine floats. A result that is not finite says that there is none.
            Pure FloatFloorDivide = number::float_floor_divide(a: Float, b: Float) -> Float;
            Pure FloatModulo = number::float_modulo(a: Float, b: Float) -> Float;
            Pure FloatHypot = library::math::machine::hypot(x: Float, y: Float) -> Float;
            Pure FloatPow = library::math::machine::pow(x: Float, y: Float) -> Float;
            Pure FloatSin = library::math::machine::sin(x: Float) -> Float;
            Pure FloatCos = library::math::machine::cos(x: Float) -> Float;
            Pure FloatTan = library::math::machine::tan(x: Float) -> Float;
            Pure FloatAsin = library::math::machine::asin(x: Float) -> Float;
            Pure FloatAcos = library::math::machine::acos(x: Float) -> Float;
            Pure FloatAtan2 = library::math::machine::atan2(y: Float, x: Float) -> Float;
            Pure FloatExp = library::math::machine::exp(x: Float) -> Float;
            Pure FloatLog = library::math::machine::log(x: Float) -> Float;

            // Strings of raw bytes that may be a 64-bit integer in decimal.
            Streams ScanLine = operation::integer_text::scan_line() -> Dyn;
            Streams ScanWord = operation::integer_text::scan_word() -> Word;
            Streams WriteRaw = operation::integer_text::write(text: Dyn) -> Unit;
            Reads IsIntegerText = operation::integer_text::is_integer(text: Dyn) -> Bool;
            Reads IntegerOfText = operation::integer_text::integer_of(text: Dyn) -> Word;
            Reads NonCanonicalText = operation::integer_text::non_canonical(text: Dyn) -> Dyn;
            Pure SameText = operation::integer_text::same(left: Dyn, right: Dyn) -> Bool;
            Reads TextOfParts = operation::integer_text::from_parts(text: Dyn, numeric: Bool, word: Word) -> Dyn;
            Reads Concatenate = operation::integer_text::concatenate(left: Dyn, right: Dyn) -> Dyn;

            // Programs whose values are integers and arrays, and nothing else.
            Reads ParseInteger = value::numeric::parse_integer(digits: Dyn) -> Dyn;
            Writes Share = value::numeric::share(value: Reused) -> Unit;
            Writes AddInPlace = operation::arrays::add_in_place(left: Reused, right: Dyn) -> Dyn;
            Writes SubtractInPlace = operation::arrays::subtract_in_place(left: Reused, right: Dyn) -> Dyn;
            Reads IsNonZero = operation::arrays::is_non_zero(value: Dyn) -> Bool;
            Reads ByteOf = operation::arrays::byte_of(value: Dyn) -> Word;
            Reads NewArray = operation::arrays::new(size: Dyn) -> Dyn;
            Reads NewHalfWordArray = operation::arrays::new_half_words(size: Dyn) -> Dyn;
            Reads ArrayElement = operation::arrays::element(array: Dyn, index: Dyn) -> Dyn;
            Writes SetArrayElement = operation::arrays::set_element(array: Changed, index: Key, value: Stored) -> Unit;

            Reads BoxFloat = value::boxed::box_float(number: Float) -> Dyn;
            Reads UnboxFloat = value::numeric::unbox_float(value: Dyn) -> Float;
            Reads MixedFloat = value::mixed::float_of(value: Dyn) -> Float;
            Reads MixedWord = value::mixed::word_of(value: Dyn) -> Word;
            Reads BoxMixed = value::mixed::value_of(float: Float, word: Word) -> Dyn;
            Reads BoxUnsigned = value::numeric::box_unsigned(bits: Word) -> Dyn;
            Reads LowWord = value::numeric::low_word(integer: Dyn) -> Word;
            Reads NewComplex = value::boxed::new_complex(real: Float, imaginary: Float) -> Dyn;

            Reads Add = operation::arithmetic::add(left: Dyn, right: Dyn) -> Alike;
            Reads Subtract = operation::arithmetic::subtract(left: Dyn, right: Dyn) -> Dyn;
            Reads Multiply = operation::arithmetic::multiply(left: Dyn, right: Dyn) -> Alike;
            Reads Divide = operation::arithmetic::divide(left: Dyn, right: Dyn) -> Dyn;
            Reads FloorDivide = operation::arithmetic::floor_divide(left: Dyn, right: Dyn) -> Dyn;
            Reads Modulo = operation::arithmetic::modulo(left: Dyn, right: Dyn) -> Dyn;
            Reads Negate = operation::arithmetic::negate(value: Dyn) -> Dyn;
            Reads IsPositive = operation::arithmetic::is_positive(value: Dyn) -> Bool;
            Reads RealPart = operation::arithmetic::real_part(value: Dyn) -> Dyn;
            Reads ImaginaryPart = operation::arithmetic::imaginary_part(value: Dyn) -> Dyn;

            Reads Equal = value::equality::equal(left: Dyn, right: Dyn) -> Bool;
            Reads Less = operation::order::less(left: Dyn, right: Dyn) -> Bool;
            Reads LessOrEqual = operation::order::less_or_equal(left: Dyn, right: Dyn) -> Bool;

            Reads Truth = operation::cast::truth(value: Dyn) -> Bool;
            Reads Cast = operation::cast::cast(value: Dyn, type_code: Word) -> Alike;
            Reads CastToBitset = operation::cast::to_bitset(value: Dyn, length: Dyn) -> Dyn;
            Reads Count = operation::cast::count(value: Dyn) -> Dyn;
            Reads NameOf = operation::cast::name_of(value: Dyn) -> Dyn;

            Reads CopyObject = operation::objects::copy(value: Dyn) -> Dyn;
            Reads FindField = operation::objects::find_field(value: Dyn, directory: Word, length: Word) -> Word;

            Reads PrintedForm = operation::print::printed_form(value: Dyn) -> Dyn;
            Reads Link = operation::print::link(text: Dyn, value: Dyn) -> Dyn;
            Streams Print = operation::print::print(value: Dyn) -> Unit;
            Streams Input = operation::read::line() -> Dyn;
            Streams Get = operation::read::word_like(present: Dyn) -> Dyn;

            Reads NewDictionary = value::dictionary::new() -> Dyn;
            Reads Length = operation::container::length(container: Dyn) -> Dyn;
            Reads Element = operation::container::element(container: Dyn, index: Sought) -> Dyn;
            Writes SetElement = operation::container::set_element(container: Changed, index: Key, value: Stored) -> Unit;
            Reads Contains = operation::container::contains(container: Dyn, value: Sought) -> Bool;
            Writes Append = operation::container::append(list: Resized, value: Stored) -> Unit;
            Writes Pop = operation::container::pop(list: Resized) -> Dyn;
            Writes Remove = operation::container::remove(dictionary: Resized, key: Sought) -> Unit;
            Reads RequireList = operation::container::require_list(value: Dyn, member: Dyn) -> Unit;
            Reads RequireDictionary = operation::container::require_dictionary(value: Dyn, member: Dyn) -> Unit;
            Reads RequireSearchable = operation::container::require_searchable(value: Dyn, member: Dyn) -> Unit;

            // A loop through a container keeps a position, and the size that the container had.
            Reads StartWalk = operation::walk::start(container: Dyn) -> Word;
            Reads SkipRemoved = operation::walk::skip_removed(container: Dyn, position: Word, size: Word, iterations: Word) -> Word;
            Reads WalkEnd = operation::walk::end(container: Dyn) -> Word;
            Reads ItemAt = operation::walk::item_at(container: Dyn, position: Word) -> Dyn;

            // Calls whose arguments cannot be matched while compiling, as they spread `*xs` or
            // `**d`.
            Writes SpreadPositional = operation::arguments::spread_positional(positional: Resized, values: Spread) -> Unit;
            Writes SpreadKeywords = operation::arguments::spread_keywords(keywords: Resized, values: Merged) -> Unit;
            Writes TakeArgument = operation::arguments::take(positional: Dyn, keywords: Resized, index: Word, name: Dyn) -> Dyn;
            Reads FurtherArguments = operation::arguments::further(positional: Dyn, from: Word) -> Alike;

            // The primitives of RiLOLCODE's libraries, whose source calls `Abs` as `__Abs`.
            Reads Abs = library::math::abs(number: Dyn) -> Dyn;
            Reads Sqrt = library::math::sqrt(number: Dyn) -> Dyn;
            Reads Pow = library::math::pow(base: Dyn, exponent: Dyn) -> Dyn;
            Reads Floor = library::math::floor(number: Dyn) -> Dyn;
            Reads Ceil = library::math::ceil(number: Dyn) -> Dyn;
            Reads Sin = library::math::sin(number: Dyn) -> Dyn;
            Reads Cos = library::math::cos(number: Dyn) -> Dyn;
            Reads Exp = library::math::exp(number: Dyn) -> Dyn;
            Reads Log = library::math::log(number: Dyn) -> Dyn;
            Reads Tan = library::math::tan(number: Dyn) -> Dyn;
            Reads Asin = library::math::asin(number: Dyn) -> Dyn;
            Reads Acos = library::math::acos(number: Dyn) -> Dyn;
            Reads Atan2 = library::math::atan2(y: Dyn, x: Dyn) -> Dyn;
            Reads Round = library::math::round(number: Dyn) -> Dyn;
            Reads RoundTo = library::math::round_to(number: Dyn, places: Dyn) -> Dyn;
            Reads PowModulo = library::math::pow_modulo(base: Dyn, exponent: Dyn, modulus: Dyn) -> Dyn;
            Reads Gcd = library::math::gcd(a: Dyn, b: Dyn) -> Dyn;
            Reads Isqrt = library::math::isqrt(integer: Dyn) -> Dyn;

            Reads BitAnd = library::bits::and(a: Dyn, b: Dyn) -> Dyn;
            Reads BitOr = library::bits::or(a: Dyn, b: Dyn) -> Dyn;
            Reads BitXor = library::bits::xor(a: Dyn, b: Dyn) -> Dyn;
            Reads BitNot = library::bits::not(a: Dyn) -> Dyn;
            Reads ShiftLeft = library::bits::shift_left(a: Dyn, distance: Dyn) -> Dyn;
            Reads ShiftRight = library::bits::shift_right(a: Dyn, distance: Dyn) -> Dyn;
            Reads BitCount = library::bits::count(a: Dyn) -> Dyn;
            Reads BitLength = library::bits::length(a: Dyn) -> Dyn;

            Reads Reversed = library::lists::reversed(sequence: Dyn) -> Alike;
            Reads Slice = library::lists::slice(sequence: Dyn, start: Dyn, stop: Dyn) -> Alike;
            Writes MoveElement = library::lists::move_element(list: Permuted, from: Dyn, to: Dyn) -> Unit;

            Reads Upper = library::strings::upper(text: Dyn) -> Dyn;
            Reads Lower = library::strings::lower(text: Dyn) -> Dyn;
            Reads Trim = library::strings::trim(text: Dyn) -> Dyn;
            Reads Split = library::strings::split(text: Dyn, separator: Dyn) -> Dyn;
            Reads Join = library::strings::join(list: Dyn, separator: Dyn) -> Dyn;
            Reads Find = library::strings::find(text: Dyn, part: Dyn) -> Dyn;
            Reads Substring = library::strings::substring(text: Dyn, start: Dyn, length: Dyn) -> Dyn;
            Reads Replace = library::strings::replace(text: Dyn, old: Dyn, new: Dyn) -> Dyn;
            Reads StartsWith = library::strings::starts_with(text: Dyn, part: Dyn) -> Bool;
            Reads EndsWith = library::strings::ends_with(text: Dyn, part: Dyn) -> Bool;
            Reads CodeOf = library::strings::code_of(character: Dyn) -> Dyn;
            Reads FromCode = library::strings::from_code(code: Dyn) -> Dyn;
            Reads IsAlphabetic = library::strings::is_alphabetic(character: Dyn) -> Bool;
            Reads Fixed = library::numerals::fixed(number: Dyn, places: Dyn) -> Dyn;
            Reads ToBase = library::numerals::to_base(integer: Dyn, base: Dyn) -> Dyn;
            Reads IntegerIn = library::numerals::parse_integer(text: Dyn, base: Dyn) -> Dyn;
            Reads FloatIn = library::numerals::parse_float(text: Dyn) -> Dyn;

            Streams ReadAll = library::io::read_all() -> Dyn;
            Streams ReadRawByte = library::io::read_byte() -> Dyn;
            Streams WriteRawByte = library::io::write_byte(byte: Dyn) -> Unit;
            Streams PrintError = library::io::print_error(value: Dyn) -> Unit;
            Streams ReadFile = library::io::read_file(path: Dyn) -> Dyn;
            Streams ReadFileOrNil = library::io::read_file_or_nil(path: Dyn) -> Dyn;
            Streams WriteFile = library::io::write_file(path: Dyn, value: Dyn) -> Unit;
            Streams AppendFile = library::io::append_file(path: Dyn, value: Dyn) -> Unit;

            Reads Arguments = library::system::arguments() -> Dyn;
            Reads TypeOf = library::system::type_of(value: Dyn) -> Dyn;
            Reads AsInteger = library::system::as_integer(value: Dyn) -> Dyn;
            Reads Raise = library::system::raise(message: Dyn) -> Never;
            Streams Time = library::system::time() -> Float;
            Streams Clock = library::system::clock() -> Float;
            Streams ExitWith = library::system::exit(status: Dyn) -> Never;
            Streams SleepFor = library::system::sleep(milliseconds: Dyn) -> Unit;
            Streams Seed = library::random::seed(seed: Dyn) -> Unit;
            Streams Random = library::random::integer(lowest: Dyn, highest: Dyn) -> Dyn;
            Streams RandomFloat = library::random::float() -> Float;
        }
    };
}

pub(crate) use for_all_routines;
