use expect_test::expect;
use serde_json::json;

use crate::support::{Folder, MESH, SORTER};

const TWO_NETS: &str = r#"<pnml>
  <net id="one" type="http://www.pnml.org/version-2009/grammar/ptnet"><place id="a"/></net>
  <net id="two" type="http://www.pnml.org/version-2009/grammar/ptnet">
    <place id="b"/><arc id="c" source="b" target="nowhere"/>
  </net>
</pnml>"#;

#[test]
fn the_table_lists_nodes_then_totals() {
    let table = Folder::with_net(SORTER).run("size net.cpnet -D N=5000").exits(0).stdout;
    expect![[r#"
        place             colors    reachable   classes
        --------------  --------  -----------  --------
        todo               5,000        5,000         2
        done               5,000            2         1

        transition      bindings         live  unfolded
        --------------  --------  -----------  --------
        work                   2            2         1
        never              4,997            0         0

        unfolding         places  transitions     nodes
        --------------  --------  -----------  --------
        naive             10,000        4,999    14,999
        approximation      5,002            2     5,004
        quotient               4            2         6
        full (default)         3            1         4
    "#]]
    .assert_eq(&table);
}

#[test]
fn json_counts_are_strings_and_pass_64_bits() {
    let outcome = Folder::with_net(MESH).run("size net.cpnet --format json -D N=10000000000");
    let naive =
        json!({"places": "10000000000", "transitions": "100000000000000000000", "exact": true});
    assert_eq!(outcome.exits(0).json()["naive"], naive);
}

#[test]
fn overrides_are_checked() {
    let folder = Folder::with_net(SORTER);
    folder.run("size net.cpnet -D n=4").fails(2, "no constant `n`; did you mean `N`?");
    folder.run("size net.cpnet -D N=many").fails(2, "`many` is not a 64-bit integer");
    folder.run("size net.cpnet -D N").fails(2, "no `=`");
    folder.run("size net.cpnet -D N=0").fails(1, "net.cpnet:2:");
}

#[test]
fn content_decides_the_format_and_one_net_is_chosen() {
    let folder = Folder::with_net(TWO_NETS);
    let report = folder.run("size net.cpnet --net one --format json").exits(0).json();
    assert_eq!(report["places"]["a"]["colors"], "1");
    folder.run("size net.cpnet --net two").fails(1, "nowhere");
    folder.run("size net.cpnet --net three").fails(2, "three");
    folder.run("size net.cpnet").fails(2, "--net");
    folder.run("check net.cpnet --net one").exits(0);
    folder.run("check net.cpnet").exits(1);
}
