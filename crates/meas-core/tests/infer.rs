//! Meanings from names and units.

use meas_core::meaning::Meaning;

/// The parts that are there, in one line.
fn inferred(heading: &str) -> String {
    let (name, unit) = heading.trim_end_matches(']').split_once(" [").unwrap_or((heading, ""));
    let meaning = Meaning::infer(name, unit);
    let parts = [
        meaning.quantity().map(ToString::to_string),
        meaning.phase().map(ToString::to_string),
        meaning.characteristic().map(ToString::to_string),
        meaning.harmonic_order().map(|order| order.to_string()),
        meaning.value_type().map(ToString::to_string),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_inferred(table: &[(&str, &str)]) {
    let cases =
        table.iter().flat_map(|(wanted, all)| all.split(", ").map(move |one| (wanted, one)));
    let wrong: Vec<_> = cases
        .filter(|(wanted, heading)| inferred(heading) != **wanted)
        .map(|(wanted, heading)| format!("{heading}: {:?}, not {wanted:?}", inferred(heading)))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn phases_as_engineers_write_them() {
    assert_inferred(&[
        ("voltage AN", "Va, VA [kV], V1, U1 [V], U L1-N, UL1, U_L1N [V], Van, V A-N, Va-g [V]"),
        ("voltage AN", "Phase A voltage, A phase voltage, Voltage L1, Feeder 2 Va [V], L1 [V]"),
        ("voltage AN", "Spannung L1 [V], Va 2 [V], Voltage A to N, VoltagePhaseA, Va [pu]"),
        ("voltage AB", "Vab, U12, U L1-L2 [kV], V A-B, UL1L2 [V]"),
        ("voltage BC", "Vbc, U23 [V]"),
        ("voltage CA", "Vca, U31, U L3-L1"),
        ("voltage NG", "Vn [V], Vng [V], U N-E [V]"),
        ("current BN", "Ib, IB [kA], I2, IL2, Current B, Strom L2 [A], I_b [Amps]"),
        ("current NG", "In [A], Neutral current"),
        ("current RES", "3I0 [A], Residual current [A]"),
        ("power CN p", "Pc [kW], Active power L3 [W]"),
        ("power TOTAL q", "Q total [kVAr], Qtot [Mvar]"),
        ("energy", "Import [kWh]"),
    ]);
}

#[test]
fn characteristics_and_statistics() {
    assert_inferred(&[
        ("voltage AN rms", "Va RMS, VaRMS, Urms L1, Vrms A, U1 eff [V], Va [Vrms]"),
        ("voltage AN rms max", "Va RMS max [V], Max Va rms, UL1rmsMax, Va_rms_maximum"),
        ("voltage AN avg", "Va 10 min avg, Va 10min mean [V], Va 1 min avg"),
        ("voltage AN min", "U L1 min, Vmin L1, Phase 1 min [V]"),
        ("voltage AN total_thd", "THD Va [%], THDU1, THD U L1, Va THD, THD-V A [%]"),
        ("current CN total_thd avg", "THDi L3 avg [%]"),
        ("total_thd", "THD [%]"),
        ("voltage AN spectra 5", "Va h5, VaH05 [V], H5 U L1 [%], Va harmonic 5, 5th harmonic Va"),
        ("voltage BN phaseangle", "Vb angle [°], Vb [deg], Vb ang"),
        ("current AN phaseangle_avg", "Ia angle avg [°]"),
        ("voltage AN flkr_pst", "Pst L1, Pst A"),
        ("voltage flkr_plt", "Plt"),
        ("voltage s2s1", "Voltage unbalance [%]"),
        ("power AN pf", "PF L1, PFa, Power factor A"),
        ("power df", "cos phi"),
        ("frequency", "Frequency [Hz], f [Hz], Line freq [Hz]"),
        ("rms", "Vibration RMS [mm/s]"),
        ("temperature max", "Oil max [°C]"),
    ]);
}

#[test]
fn what_is_in_doubt_stays_open() {
    assert_inferred(&[
        ("", "Var, Vibration, Index, speed, v, i, In, Id, Value, Van count, Current gear, Via"),
        ("", "V1 [m/s], V1 [%], Ia [mm], P1 [bar], P1, Pa, Admin, Flow l/min, Time PST, Ice, Use"),
        ("", "Temp [deg], Engine frequency [Hz], Unbalance [%], Va [MV], V4, Vine, 1, é, "),
        ("voltage", "Channel A [V], CH1 [mV], Sensor 1 [V], Voltage_1 [V], Vdc [V], Vac [V]"),
        ("voltage", "Cell V12 [V], Va2 [V], Vba [V], Ia [V], Battery voltage, Vcc [V], A [V]"),
        ("power s", "VA [kVA]"),
    ]);
}

#[test]
fn prefixes_are_only_taken_where_they_are_sure() {
    let plain = ["kV", "KV", "mA", "MW", "kVAr", "Volts", "MV", "mvar", "Pa", "km"];
    let plain = plain.map(Meaning::plain_unit);
    let sure = [(3, "V"), (3, "V"), (-3, "A"), (6, "W"), (3, "var"), (0, "V")];
    assert_eq!(plain[..6], sure.map(Some));
    assert_eq!(plain[6..], [None; 4]);
}
