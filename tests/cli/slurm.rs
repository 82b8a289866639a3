//! `scripts/slurm/submit.sh` against stand-ins for Slurm's commands, which note how they are called.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Output};

use crate::support::{SATISFIABLE, Sandbox};

/// Jobs are numbered from 1. Of several clusters the last takes the job. Those that `REFUSED` and `FAILED` name do so.
const SBATCH: &str = r#"
id=$(grep -c ^sbatch calls)
[ "$id" != "${REFUSED-}" ] || exit 1
for option; do
    case $option in --clusters=*) cluster=";${option##*[=,]}" ;; esac
done
echo "$id${cluster-}"
[ "$id" != "${FAILED-}" ]"#;

const SCONTROL: &str = r#"
if [ "$1" = --clusters=small ]; then echo "MaxArraySize = 4"; else echo "MaxArraySize = 1001"; fi"#;

struct Cluster(Sandbox);

impl Cluster {
    fn new() -> Self {
        let sandbox = Sandbox::with(&[("f.cnf", SATISFIABLE)]);
        sandbox.run(&["cube", "f.cnf", "job"]);
        for (name, body) in [("sbatch", SBATCH), ("scontrol", SCONTROL), ("scancel", "")] {
            let script = format!("#!/bin/sh\necho {name} \"$@\" >>calls\n{body}\n");
            sandbox.write(name, script);
            fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        }
        Self(sandbox)
    }

    /// Submits six shards.
    fn submit(&self, options: &[&str], environment: &[(&str, &str)]) -> Output {
        let folder = self.0.path(".");
        self.0.write("calls", "");
        Command::new(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/scripts/slurm/submit.sh"
        ))
        .args(["job", "6"])
        .args(options)
        .env_clear()
        .env("PATH", format!("{}:/usr/bin:/bin", folder.display()))
        .env("RACESAT", env!("CARGO_BIN_EXE_racesat"))
        .envs(environment.iter().copied())
        .current_dir(folder)
        .output()
        .unwrap()
    }

    fn calls(&self, command: &str) -> Vec<String> {
        let calls = self.0.read("calls");
        let own = calls.lines().filter(|call| call.starts_with(command));
        own.map(str::to_owned).collect()
    }
}

#[test]
fn every_part_goes_to_one_cluster_and_is_cancelled_there() {
    let cluster = Cluster::new();
    for (options, environment) in [
        (&["-M", "small,far"][..], &[][..]),
        (&["-Msmall,far"], &[]),
        (&["--clusters=small,far"], &[]),
        (&[], &[("SBATCH_CLUSTERS", "small,far")]),
    ] {
        let output = cluster.submit(options, environment);
        assert_eq!(output.stdout, b"1;far,2;far 3;far\n", "{output:?}");
        let calls = cluster.calls("sbatch");
        assert!(calls[0].contains(" --clusters=small,far ") && calls[0].contains(" --array=0-3 "));
        assert!(calls[1].contains(" --clusters=far ") && calls[2].contains(" --clusters=far "));
        assert!(calls[2].contains(" --dependency=afterany:1:2 "));
    }
    let output = cluster.submit(&["-M", "small,far"], &[("REFUSED", "3")]);
    assert!(String::from_utf8_lossy(&output.stderr).contains("Slurm refused"));
    assert_eq!(cluster.calls("scancel"), ["scancel --clusters=far 1 2"]);
    cluster.submit(&[], &[("REFUSED", "2")]);
    assert_eq!(cluster.calls("scancel"), ["scancel 1"]);
}

#[test]
fn only_the_merge_is_waited_for_and_a_failure_is_no_refusal() {
    let cluster = Cluster::new();
    for wait in ["--wait", "-W"] {
        let output = cluster.submit(&[wait], &[("FAILED", "1")]);
        assert!(output.status.success(), "{output:?}");
        let calls = cluster.calls("sbatch");
        assert!(!calls[0].contains(wait) && calls[1].contains(" --wait "));
    }
    let output = cluster.submit(&["--wait"], &[("FAILED", "2")]);
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("the merge failed"));
    assert!(cluster.calls("scancel").is_empty());
}

#[test]
fn the_merge_gets_the_memory_of_a_task() {
    let cluster = Cluster::new();
    cluster.submit(&["--cpus-per-task=8", "--mem-per-cpu=1G"], &[]);
    let merge = &cluster.calls("sbatch")[1];
    assert!(merge.contains(" --cpus-per-task=8 --mem-per-cpu=1G "));
    assert_eq!(merge.matches("--cpus-per-task").count(), 1);
}

#[test]
fn an_earlier_answer_is_set_aside_once_the_tasks_are_submitted() {
    let cluster = Cluster::new();
    cluster.0.write("job/answer.txt", "s UNKNOWN\n");
    cluster.submit(&[], &[("REFUSED", "1")]);
    assert!(cluster.0.path("job/answer.txt").exists());
    assert_eq!(cluster.submit(&[], &[]).stdout, b"1 2\n");
    assert!(!cluster.0.path("job/answer.txt").exists());
    assert_eq!(
        cluster.0.read("job/logs/answer-before-1.txt"),
        "s UNKNOWN\n"
    );
}
