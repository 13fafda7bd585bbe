//! Typst handouts, typeset by the embedded Typst.

use super::*;

const PICTURE: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>"#;

#[test]
fn the_lecture_is_the_same_pdf_every_time() {
    let course = Course::with(&[("n.typ", TYPST_LECTURE)]);
    let ran = course.handout("n.typ -o one.pdf");
    assert_eq!((ran.code, ran.err.as_str()), (0, ""));
    course.built("n.typ -o two.pdf");
    assert!(course.read("one.pdf") == course.read("two.pdf"));
}

#[test]
fn a_block_may_stand_wherever_raw_text_may() {
    let raw = block("", "type -l stlc", r"\x. x");
    let text = format!(
        "{raw}(a) #{raw}\n#figure({raw}, caption: [`hence:stlc 1`.])\n#let tree = {raw}\n\
         #tree #box[{raw}.b] $x #`hence:stlc 1`$ #strong(`hence:stlc 1`)\n- {raw}\n\n\
         #datetime.today().display() ```hence run -l stlc -q -e 1```"
    );
    let course = Course::with(&[("n.typ", &text)]);
    course.built("n.typ -o n.pdf");
    assert!(course.read("n.pdf").starts_with(b"%PDF"));
}

#[test]
fn imports_images_and_included_blocks_are_found_from_the_handout() {
    let main = "#import \"../style.typ\": picture\n#picture\n#include \"parts/one.typ\"";
    let course = Course::with(&[
        ("c/week/n.typ", main),
        ("c/week/parts/one.typ", &block("", RUN, PRODUCT)),
        ("c/style.typ", "#let picture = image(\"/logo.svg\")"),
        ("c/logo.svg", PICTURE),
    ]);
    let pages = course.built("c/week/n.typ --root c -f svg");
    course.write("c/week/parts/one.typ", block("", RUN, "7777"));
    assert_eq!(course.built("c/week/n.typ --root c -f svg"), pages);
    assert!(course.handout("c/week/n.typ -f svg").err.contains("--root"));
    let ran = course.handout("c/week/n.typ --root c -o c/logo.svg");
    assert!(ran.err.contains("overwrite") && course.read("c/logo.svg") == PICTURE.as_bytes());
}

#[test]
fn an_error_of_typst_names_the_line_as_it_was_written() {
    let tree = block("", "type -l stlc", r"\f x. f x");
    let course = Course::with(&[("n.pdf", "earlier"), ("part.typ", &format!("{tree}\n#nope"))]);
    for (last, expected) in [
        ("é #nope", "n.typ:4:4"),
        ("#image(\"none.png\")", "n.typ:4:8"),
        ("#include \"part.typ\"", "part.typ:4:2"),
        ("#import \"@local/no-such-package:0.0.1\"", "downloads nothing"),
    ] {
        course.write("n.typ", format!("\u{feff}{tree}\n{last}").replace('\n', "\r\n"));
        let ran = course.handout("n.typ -o n.pdf");
        assert!(ran.code == 2 && ran.err.contains(expected), "{}", ran.err);
        assert_eq!(course.read("n.pdf"), b"earlier");
    }
}
