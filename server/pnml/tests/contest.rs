//! The nets of the contest and other tools' samples, from `../shared`.

mod support;

use support::shared_files;

#[test]
fn every_contest_net_loads() {
    for (name, text) in shared_files("contest/models") {
        let document = cpnls_pnml::read(&text);
        assert_eq!(document.problems, [], "{name}");
        let net = &document.nets[0].net;
        assert_eq!(net.places.len(), text.matches("<place ").count(), "{name}");
        assert_eq!(net.transitions.len(), text.matches("<transition ").count(), "{name}");
        let arcs: usize = net.transitions.iter().map(|transition| transition.arcs.len()).sum();
        assert_eq!(arcs, text.matches("<arc ").count(), "{name}");
    }
}
