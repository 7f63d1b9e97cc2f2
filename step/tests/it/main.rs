//! Tests of the reader, on variations of one small file.

mod bad_input;
mod reading;

use cellform_step::{Assembly, Error};

const PIN: &str = include_str!("../files/pin.step");

/// The pin, with further entities.
fn pin_with(more: &str) -> Result<Assembly, Error> {
    cellform_step::read(PIN.replace("ENDSEC;\nEND", &format!("{more}\nENDSEC;\nEND")).as_bytes())
}

fn pin_changed(from: &str, to: &str) -> Result<Assembly, Error> {
    assert!(PIN.contains(from));
    cellform_step::read(PIN.replace(from, to).as_bytes())
}
