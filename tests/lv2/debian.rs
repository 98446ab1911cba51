//! Tools that others wrote: `apt-get install lv2-dev sordi lilv-utils`.

use std::process::Command;

use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use crate::bundle::{Bundle, MONO, STEREO};
use crate::signal::*;

/// Runs a command beside the bundle, and returns all that it says.
#[track_caller]
fn run(bundle: &Bundle, program: &str, arguments: &str) -> String {
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).current_dir(&bundle.parent);
    let output = command.env("LV2_PATH", bundle.parent.path()).output().expect(program);
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{said}");
    said
}

#[test]
#[ignore = "needs Debian's LV2 tools"]
fn the_descriptions_are_valid() {
    let files = ["manifest", "heeltoe", "presets"].map(|name| format!("Heeltoe.lv2/{name}.ttl"));
    let said = run(&Bundle::new(), "lv2_validate", &files.join(" "));
    assert!(said.starts_with("Found 0 errors"), "{said}");
}

#[test]
#[ignore = "needs Debian's LV2 tools"]
fn lv2apply_gives_the_samples_that_render_does() {
    let bundle = Bundle::new();
    let file = |name: &str| bundle.parent.path().join(name);
    let read =
        |name| WavReader::open(file(name)).unwrap().samples().map(Result::unwrap).collect::<Vec<f32>>();
    for (uri, channels) in [(MONO, 1), (STEREO, 2)] {
        let spec = WavSpec {
            channels,
            sample_rate: RATE as u32,
            bits_per_sample: 32,
            sample_format: SampleFormat::Float,
        };
        let mut take = WavWriter::create(file("take.wav"), spec).unwrap();
        note(ms(500)).into_iter().try_for_each(|sample| take.write_sample(sample)).unwrap();
        take.finalize().unwrap();
        for (index, engine) in ["solad", "grain", "poly"].into_iter().enumerate() {
            let _ = std::fs::remove_file(file("render.wav"));
            let flags = format!("render take.wav render.wav --engine {engine} --shift -5 --mix 80");
            run(&bundle, env!("CARGO_BIN_EXE_heeltoe"), &flags);
            run(
                &bundle,
                "lv2apply",
                &format!("-i take.wav -o lv2.wav -c engine {index} -c shift -5 -c mix 80 {uri}"),
            );
            assert_eq!(first_difference(&read("lv2.wav"), &read("render.wav")), None, "{uri} {engine}");
        }
    }
}
