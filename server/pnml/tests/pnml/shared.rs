//! The nets of the contest and other tools' samples, from `../shared`.

use expect_test::expect;

use crate::support::*;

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

#[test]
fn one_net_of_every_family_is_written_valid_and_reads_back_alike() {
    let mut families = std::collections::BTreeMap::new();
    for (name, text) in shared_files("contest/models") {
        families.entry(name.split('-').next().unwrap().to_owned()).or_insert(text);
    }
    let written = families.iter().map(|(family, text)| {
        let original = read(text);
        let written = cpnls_pnml::write(&original).unwrap();
        let again = read(&written);
        for (before, after) in original.places.iter().zip(&again.places) {
            assert_eq!(before.name, after.name);
            let print = |net, place: &net::Place| syntax::print_multiset(net, &place.marking);
            assert_eq!(print(&original, before), print(&again, after), "{family}");
        }
        assert!(cpnls_pnml::write(&again).unwrap() == written, "{family}");
        written
    });
    assert_valid(written.collect::<Vec<_>>());
}

#[test]
fn each_sample_is_read_or_refused_with_its_cause() {
    let mut summary = String::new();
    for (name, text) in shared_files("pnml/samples") {
        let document = cpnls_pnml::read(&text);
        let nets = document.nets.iter().map(|element| &element.net);
        let sizes: Vec<_> = nets.map(|net| (net.places.len(), net.transitions.len())).collect();
        summary += &format!("{name} {sizes:?}\n{}", describe(&text, &document.problems));
    }
    if !summary.is_empty() {
        expect![[r#"
            ClientServer.pnml [(6, 4)]
            Diffusion-COL-D005-N10.pnml [(1, 1)]
            SharedMemory.pnml [(6, 5)]
            type-mismatch [dotconstant] expected a color of `PxP`, found one of `dot`
            type-mismatch [dotconstant] expected a color of `PxP`, found one of `dot`
            type-mismatch [dotconstant] expected a color of `PxP`, found one of `dot`
            Swap-COL-P000010-N4.pnml [(2, 2)]
            Table-Stop.pnml [(2, 2)]
            fichier_norme.xml [(3, 1)]
            full_hlpn.xml [(3, 1), (3, 2)]
            type-mismatch [numberconstant] expected a color of `OwnedFiles`, found the number 1
            type-mismatch [variable] expected a color of `bool`, found one of `USERS`
            full_ptnet.xml [(3, 2)]
            full_sn.xml [(3, 1), (3, 2)]
            type-mismatch [numberconstant] expected a color of `OwnedFiles`, found the number 1
            type-mismatch [variable] expected a color of `bool`, found one of `USERS`
            philo.pnml [(30, 30)]
            samplePTnet.pnml [(1, 1)]
            sampleSNPrio.pnml [(3, 1)]
            vendingmachines.pnml [(5, 5)]
            wopeddemo.pnml [(3, 2)]
        "#]]
        .assert_eq(&summary);
    }
}
