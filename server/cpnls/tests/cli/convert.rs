use crate::support::{Folder, SORTER};

#[test]
fn a_net_goes_there_and_back_with_its_sizes() {
    let folder = Folder::with_net(SORTER);
    folder.run("convert net.cpnet -D N=7 -o colored.pnml").exits(0);
    assert!(folder.read("colored.pnml").contains("symmetricnet"));
    let back = folder.run("convert colored.pnml").exits(0).stdout;
    assert!(back.contains("1..7"), "{back}");
    let sizes = folder.run("size net.cpnet -D N=7 --format json").exits(0).json();
    assert_eq!(folder.feed("size - --format json", &back).exits(0).json(), sizes);
}

#[test]
fn nothing_misleading_is_written() {
    let folder = Folder::with_net(SORTER);
    folder.run("convert net.cpnet -o copy.cpnet").fails(2, "converts to .pnml");
    folder.feed("convert - -o out.pnml", "place p: Nothing;").fails(1, "<stdin>:1:10");
    assert_eq!(folder.names(), ["net.cpnet"]);
}
