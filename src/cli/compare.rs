//! `racesat compare`: engines side by side on random formulas, as a table and as charts.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use super::solve::EngineOptions;
use super::table::{self, Column};
use super::{CommandResult, console, long_run, process, values};
use crate::engine::walk::WalkRule;
use crate::io::{Folder, counted, shown_path};
use crate::lab::compare::{Cost, Experiment, Group, SizeSummary, Subset};
use crate::lab::ratio::{Ratio, Ratios};
use crate::lab::statistics::LEAST_SAMPLE;
use crate::lab::unit::Unit;
use crate::race::{EngineKind, Race};

#[derive(clap::Args)]
#[command(
    after_help = "Here --walk-rule defaults to skc, the classic WalkSAT, so that flips measure all its work"
)]
pub(super) struct Arguments {
    /// The numbers of variables, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "50")]
    vars: Vec<usize>,
    /// Clauses per variable: numbers and ranges FROM:TO:STEP, separated by commas
    #[arg(long, value_name = "LIST", default_value = "0:8:0.2")]
    ratios: Ratios,
    /// The formulas for each size and ratio
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = values::count(u32::MAX.into()))]
    samples: usize,
    /// The engines to compare, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "dpll,walksat", value_parser = values::engine())]
    engines: Vec<EngineKind>,
    /// The literals in each clause
    #[arg(long, value_name = "K", default_value_t = 3)]
    width: usize,
    /// Seed of all formulas and runs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop a run after about this many seconds' worth of work, which is counted and not timed
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = values::positive_seconds)]
    limit: Duration,
    /// Formulas to solve at once; only the times depend on it [default: the cores available]
    #[arg(long, value_name = "N", value_parser = values::threads())]
    threads: Option<usize>,
    /// Write runs.csv, summary.csv and SVG charts to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    options: EngineOptions,
}

impl Arguments {
    fn experiment(&self) -> Experiment {
        let mut race = Race {
            tick_limit: Some(self.limit.as_nanos().try_into().unwrap_or(u64::MAX)),
            ..Race::new()
        };
        self.options.apply(&mut race);
        // The solver's default mix also runs bit-parallel walks, whose work is not counted in flips.
        race.walk.rule.get_or_insert(WalkRule::Skc);
        let mut sizes = self.vars.clone();
        sizes.sort_unstable();
        sizes.dedup();
        let is_first_mention =
            |(place, engine): &(usize, &EngineKind)| !self.engines[..*place].contains(engine);
        let engines = self
            .engines
            .iter()
            .enumerate()
            .filter(is_first_mention)
            .map(|(_, &engine)| engine)
            .collect();
        let Self {
            width,
            samples,
            seed,
            ..
        } = *self;
        Experiment {
            sizes,
            ratios: self.ratios.0.clone(),
            width,
            samples,
            seed,
            engines,
            race,
        }
    }
}

pub(super) fn run(arguments: &Arguments) -> CommandResult {
    let mut experiment = arguments.experiment();
    experiment.check()?;
    let folder = arguments.out.as_deref().map(Folder::open).transpose()?;
    folder
        .iter()
        .try_for_each(|folder| experiment.check_vacant(folder))?;
    experiment.race.interrupt = long_run::interrupt_on_signal()?;

    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.unwrap_or_else(process::cores))
        .build()?;
    let bar = long_run::progress_bar(experiment.formula_count(), "formulas");
    let results = pool.install(|| experiment.run(|| bar.inc(1)))?;
    drop(bar);

    let sizes = results.summary();
    let mut parts: Vec<String> = sizes
        .iter()
        .map(|size| describe(&experiment, size))
        .collect();
    // Saving comes first, since a closed pipe ends the process. If it fails, the tables are still worth showing.
    let saved = folder
        .filter(|_| !sizes.is_empty())
        .map(|folder| results.save(&sizes, &folder))
        .transpose();
    if let (Ok(Some(names)), Some(out)) = (&saved, &arguments.out) {
        parts.push(format!(
            "Written to {}: {}\n",
            shown_path(out),
            names.join(", ")
        ));
    }
    console::print(|out| out.write_all(parts.join("\n").as_bytes()));
    saved?;
    if results.rounds < experiment.samples {
        return Ok(long_run::interrupted(&format!(
            "{} finished at each point",
            counted(results.rounds, "formula")
        )));
    }
    Ok(ExitCode::SUCCESS)
}

fn describe(experiment: &Experiment, size: &SizeSummary) -> String {
    let (variables, samples) = (
        counted(size.variables, "variable"),
        counted(size.points[0].samples, "formula"),
    );
    let mut columns = share_columns(size);
    columns.extend(
        size.groups
            .iter()
            .enumerate()
            .flat_map(|(index, group)| cost_columns(size, index, group)),
    );
    let (table, findings) = (table::render(&columns), findings(size).join("\n"));
    format!(
        "Random {}-SAT with {variables}: medians over {samples} at each ratio\n\n{table}\n{findings}\n",
        experiment.width
    )
}

fn share_columns(size: &SizeSummary) -> Vec<Column> {
    let points = || size.points.iter();
    let decimals = points()
        .map(|point| point.ratio.decimals())
        .max()
        .unwrap_or(0);
    let intervals = points().map(|point| point.interval());
    vec![
        Column::numbers(
            "ratio",
            points().map(|point| format!("{:.decimals$}", point.ratio)),
        ),
        Column::numbers(
            "share",
            points().map(|point| point.share().show(|share| format!("{:.0}%", 100.0 * share))),
        )
        .under("satisfiable"),
        Column::numbers(
            "95% CI",
            intervals.map(|(low, high)| format!("{:.0}-{:.0}", 100.0 * low, 100.0 * high)),
        ),
        Column::text("", points().map(|point| table::bar(point.share().value, 8))),
    ]
}

/// The first group also gets bars, and a group gets a count of finished runs if some were not.
fn cost_columns(size: &SizeSummary, index: usize, group: &Group) -> Vec<Column> {
    let costs = || size.points.iter().map(|point| point.costs[index].as_ref());
    let cells =
        |show: fn(&Cost) -> String| costs().map(move |cost| cost.map_or("-".to_owned(), show));
    let mut columns = vec![
        Column::numbers(
            group.unit,
            cells(|cost| cost.work.median.show(|work| Unit::Count.show(work))),
        )
        .under(group),
        Column::numbers(
            "time",
            cells(|cost| cost.seconds.median.show(|time| Unit::Seconds.show(time))),
        ),
    ];
    if index == 0 {
        let works = || costs().map(|cost| cost.map_or(0.0, |cost| cost.work.median.value));
        let peak = works().fold(1.0, f64::max);
        columns.insert(
            1,
            Column::text("", works().map(|work| table::bar(work / peak, 8))),
        );
    }
    if costs().flatten().any(|cost| cost.finished < cost.runs) {
        columns.push(Column::numbers(
            "finished",
            cells(|cost| format!("{}/{}", cost.finished, cost.runs)),
        ));
    }
    columns
}

fn findings(size: &SizeSummary) -> Vec<String> {
    let mut lines = vec![match size.crossover() {
        Some(ratio) => format!(
            "Crossover: half are satisfiable at ratio {}",
            ratio.show(|r| format!("{r:.2}"))
        ),
        None => "Crossover: not seen within these ratios".to_owned(),
    }];
    if let Some(point) = size.hardest().filter(|_| size.points.len() > 1) {
        lines.push(format!(
            "Hardest for {}: ratio {}",
            size.groups[0].engine, point.ratio
        ));
    }
    let is_contested = |subset: &Subset| {
        size.groups
            .iter()
            .filter(|group| group.subset == *subset)
            .count()
            > 1
    };
    for subset in [Subset::All, Subset::Satisfiable]
        .into_iter()
        .filter(is_contested)
    {
        let winners = describe_winners(size, subset);
        lines.push(format!("Fastest on {} formulas: {winners}", subset.name()));
    }
    if size
        .points
        .iter()
        .flat_map(|point| point.costs.iter().flatten())
        .any(|cost| cost.finished < cost.runs)
    {
        lines.push(
            "Some runs hit their limit; >= marks the figures that this makes lower bounds"
                .to_owned(),
        );
    }
    if size.points.iter().any(|point| point.undecided > 0) {
        lines
            .push("Formulas that stayed undecided are left out of the satisfiable ones".to_owned());
    }
    if size
        .points
        .iter()
        .flat_map(|point| &point.costs)
        .any(Option::is_none)
    {
        lines.push(format!(
            "A median needs {LEAST_SAMPLE} formulas with clauses; - marks where there are fewer"
        ));
    }
    lines
}

/// Such as "dpll at 4-4.6, 5; walksat at 0-3.8".
fn describe_winners(size: &SizeSummary, subset: Subset) -> String {
    let mut stretches = size.winners(subset);
    stretches.sort_by_key(|(engine, ..)| *engine);
    let ratios = |(_, from, to): &(_, Ratio, Ratio)| {
        if from == to {
            from.to_string()
        } else {
            format!("{from}-{to}")
        }
    };
    let by_engine = stretches.chunk_by(|a, b| a.0 == b.0);
    let wins: Vec<String> = by_engine
        .map(|won| {
            format!(
                "{} at {}",
                won[0].0,
                won.iter().map(ratios).collect::<Vec<_>>().join(", ")
            )
        })
        .collect();
    if wins.is_empty() {
        "no clear winner".to_owned()
    } else {
        wins.join("; ")
    }
}
