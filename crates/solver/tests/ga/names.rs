//! Operator aliases, and suggestions for unknown names.

use evotsp_solver::operators::crossover::Ox;
use evotsp_solver::{Description, Registry};

use crate::custom_operators::build_solver_with;
use crate::{build_points, build_solver, solve, try_build_solver};

#[test]
fn alias_has_the_identity_of_its_operator() {
    for (key, alias, name) in [
        ("crossover", "OX1", "ox"),
        ("crossover", "OX2", "obx"),
        ("crossover", "POS", "pbx"),
        ("crossover", "ER", "erx"),
        ("mutation", "EM", "swap"),
        ("mutation", "ISM", "shift"),
        ("mutation", "SIM", "inversion"),
        ("mutation", "IVM", "displaced-inversion"),
        ("mutation", "DM", "displacement"),
        ("mutation", "SM", "scramble"),
    ] {
        let [one, other] = [alias, name].map(|text| build_solver(&format!("{key}={text}")));
        assert_eq!((one.identity(), one.values()), (other.identity(), other.values()));
    }
}

#[test]
fn listed_alias_resolves_to_its_operator() {
    for row in Registry::default().list() {
        for alias in row.aliases {
            let values = build_solver(&format!("{}={alias}", row.key)).values();
            assert!(values.contains(&(row.key, row.name.into())), "{alias}");
        }
    }
}

fn get_suggestion(pair: &str) -> Option<String> {
    let message = try_build_solver(pair).expect_err(pair).to_string();
    Some(message.split_once("did you mean \"")?.1.split_once('"')?.0.into())
}

#[test]
fn typo_or_synonym_gets_a_suggestion() {
    for (pair, expected) in [
        ("crossover=pxm", "pmx"),
        ("crossover=inverover", "inver-over"),
        ("crossover=ox-2", "obx"),
        ("mutation=inversoin", "inversion"),
        ("mutation=doublebridge", "double-bridge"),
        ("mutation=displacment", "displacement"),
        ("mutation=2-opt", "inversion"),
        ("mutation=3-opt", "three-opt"),
        ("mutation=insert", "shift"),
        ("replacement=(mu,lambda)", "comma"),
        ("replacement=μ+λ", "plus"),
        ("selection=tourn", "tournament"),
        ("replacement=crowdng", "crowding"),
    ] {
        assert_eq!(get_suggestion(pair).as_deref(), Some(expected), "{pair}");
    }
}

#[test]
fn unimplemented_operator_gets_no_suggestion() {
    let crossovers = "cx2 ox3 ox4 gx ux px bcscx ascx gpx2 gapx eax-1ab mpmx epmx nwox mox csex hgrex \
                      erx2 aex2 ppx spx tpx sbx rk-ox rk-tpx opx-random";
    for name in crossovers.split_whitespace() {
        assert_eq!(get_suggestion(&format!("crossover={name}")), None, "{name}");
    }
    // The last two are as near to one operator as to another.
    for name in "rsm psm cim im four-opt shift-right insersion displace".split(' ') {
        assert_eq!(get_suggestion(&format!("mutation={name}")), None, "{name}");
    }
}

#[test]
fn custom_operator_shadows_a_built_in_one() {
    let instance = build_points(30);
    for name in ["pmx", "scx", "vr", "pos"] {
        let mut registry = Registry::default();
        registry.add_crossover(Description::new(name, "").version(1), |_| Ok(Ox));
        let pair = format!("crossover={name}");
        let custom = build_solver_with(&registry, &pair).unwrap();
        assert_ne!(custom.identity(), build_solver(&pair).identity());
        let [a, b] = [custom, build_solver("crossover=ox")]
            .map(|solver| solve(&solver, &instance, 500).tour);
        assert_eq!(a, b);
    }
}
