//! Messages keep their options, and a policy stops the right diagnostics.

use geo_diagnostic::{Code, Diagnostic, Level, Opt, Policy, message};

#[test]
fn a_users_text_is_never_taken_for_an_option() {
    let name = "option `reject` {name}";
    let inner = message!["use ", Opt::Fix.set("s=0"), " or ", Opt::Unit];
    let outer = message!["{name} — ", inner, "."].renaming(|option| match option {
        Opt::Unit => Opt::TargetUnit,
        other => other,
    });
    assert_eq!(
        outer.spelled(|setting| format!("<{} {:?}>", setting.name(), setting.value())),
        "option `reject` {name} — use <fix Some(\"s=0\")> or <target_unit None>."
    );
}

#[test]
fn only_an_objection_or_a_warning_can_be_accepted() {
    let code = Code::BadFit;
    let told = [
        Diagnostic::note(code, ""),
        Diagnostic::warning(code, ""),
        Diagnostic::objection(code, ""),
        Diagnostic::question(code, ""),
        Diagnostic::error(code, ""),
    ];
    let going_on = |strict, accept: &[Code]| {
        let policy = Policy {
            strict,
            accept: accept.to_vec(),
        };
        told.clone()
            .map(|told| Some(policy.judge(told).ok()?.level()))
    };
    let (note, warning) = (Some(Level::Note), Some(Level::Warning));
    assert_eq!(going_on(false, &[]), [note, warning, None, None, None]);
    assert_eq!(
        going_on(true, &[Code::PoorFit]),
        [note, None, None, None, None]
    );
    assert_eq!(
        going_on(true, &[code]),
        [note, warning, warning, None, None]
    );
}

#[test]
fn every_code_has_a_name_and_a_meaning() {
    assert_eq!(Code::KmlNotWgs84.name(), "kml-not-wgs84");
    for &code in Code::ALL {
        assert_eq!(code.name().parse(), Ok(code));
        assert!(code.meaning().ends_with('.'), "{code}");
    }
}
