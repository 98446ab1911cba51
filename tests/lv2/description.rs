use std::collections::BTreeSet;

use heeltoe::parameters::Parameter;

use crate::bundle::{Bundle, MONO, STEREO};
use crate::host::descriptors;

/// A release may add lines to this file, and never changes one.
#[test]
fn saved_pedalboards_find_every_plugin_port_and_preset_where_it_was() {
    let bundle = Bundle::new();
    let mut today: Vec<_> = bundle.subjects("presets.ttl").into_iter().map(|(uri, _)| uri).collect();
    for (uri, _) in descriptors() {
        for port in bundle.ports("heeltoe.ttl", uri) {
            today.push(format!("{uri} {} {}", port.get("lv2:index").unwrap(), port.symbol()));
        }
    }
    for line in include_str!("released.txt").lines() {
        assert!(today.iter().any(|port| port == line), "{line:?} is not among\n{}", today.join("\n"));
    }
}

#[test]
fn each_parameter_is_a_port_with_its_range_that_an_older_host_may_leave_alone() {
    for uri in [MONO, STEREO] {
        let ports = Bundle::new().ports("heeltoe.ttl", uri);
        assert_eq!(ports.iter().map(|port| port.symbol()).collect::<BTreeSet<_>>().len(), ports.len());
        for parameter in Parameter::ALL {
            let port = ports.iter().find(|port| port.symbol() == parameter.id()).unwrap();
            let (least, most) = parameter.range().into_inner();
            let told = ["lv2:minimum", "lv2:maximum", "lv2:default"].map(|fact| port.number(fact));
            assert_eq!(told, [least, most, parameter.default()].map(Some), "{}", port.0);
            assert!(port.0.contains("lv2:connectionOptional"), "{}", port.0);
        }
        let fact = |symbol, predicate| ports.iter().find(|port| port.symbol() == symbol)?.get(predicate);
        assert_eq!(fact("enabled", "lv2:designation"), Some("lv2:enabled"));
        assert_eq!(fact("shift", "units:unit"), Some("units:semitone12TET"));
    }
}

#[test]
fn no_two_presets_share_a_uri() {
    let uris: BTreeSet<_> = Bundle::new().subjects("presets.ttl").into_iter().map(|(uri, _)| uri).collect();
    assert_eq!(uris.len(), 2 * heeltoe::preset::factory().len());
}
