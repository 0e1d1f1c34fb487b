use crate::support::Folder;

const UNTIDY: &str = "place   p=1; // é\n";
const TIDY: &str = "place p = 1; // é\n";

#[test]
fn check_lists_and_only_formatting_changes() {
    let folder = Folder::with_net(UNTIDY);
    folder.write("tidy.cpnet", TIDY);
    assert_eq!(folder.run("fmt --check net.cpnet tidy.cpnet").exits(1).stdout, "net.cpnet\n");
    assert_eq!(folder.read("net.cpnet"), UNTIDY);
    assert_eq!(folder.run("fmt net.cpnet tidy.cpnet").exits(0).stdout, "");
    assert_eq!(folder.read("net.cpnet"), TIDY);
    folder.run("fmt --check net.cpnet").exits(0);
}

#[test]
fn standard_input_always_comes_back() {
    for text in [UNTIDY, TIDY] {
        assert_eq!(Folder::with_net("").feed("fmt -", text).exits(0).stdout, TIDY);
    }
}

#[test]
fn a_byte_order_mark_keeps_its_encoding() {
    let utf8 = |text: &str| format!("\u{feff}{text}").into_bytes();
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let encoders: [fn(&str) -> Vec<u8>; 2] = [utf8, utf16];
    for encode in encoders {
        let folder = Folder::with_net("");
        folder.write("net.cpnet", encode(UNTIDY));
        folder.run("fmt net.cpnet").exits(0);
        assert_eq!(std::fs::read(folder.path("net.cpnet")).unwrap(), encode(TIDY));
    }
}

#[test]
fn what_cannot_be_parsed_is_left_alone() {
    for (text, cause) in [("place   p = ;", "net.cpnet:1:"), ("<pnml/>", "only .cpnet")] {
        let folder = Folder::with_net(text);
        folder.run("fmt net.cpnet").fails(1, cause);
        assert_eq!(folder.read("net.cpnet"), text);
    }
    let folder = Folder::with_net("place   p: Undeclared;\n");
    folder.run("fmt net.cpnet").exits(0);
    assert_eq!(folder.read("net.cpnet"), "place p: Undeclared;\n");
}
