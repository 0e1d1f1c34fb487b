//! `cpnls.unfold`: the P/T net, its queries and its map.

use std::sync::Arc;

use analysis::{Analysis, Reductions, Unfolding};
use net::grouped;
use queries::Query;
use serde_json::json;
use tower_lsp_server::jsonrpc::{Error, Result};
use unfold::{FlatNet, Format, Naming, Totals};

use super::arguments::{Arguments, Destination};
use super::job::{Job, Outcome};
use super::refusal;
use super::target::{self, Target};
use crate::job::{export, far_fewer_reached};
use crate::lsp::uris;

/// Leaves the choice to `unfold`, which takes every core.
const THREADS: usize = 0;

struct Outputs {
    format: Format,
    naming: Naming,
    net: Target,
    map: Option<Target>,
    properties: Option<Target>,
    queries: Option<Target>,
}

pub(super) fn run(job: &mut Job) -> Outcome {
    let format = format(job)?;
    let index =
        job.faithful_net(format.has_priorities() && job.arguments.skeleton != Some(true))?;
    let (outputs, source) =
        (Outputs::new(job, index, format)?, job.document().nets()[index].clone());
    let (net, reductions) = match job.arguments.skeleton {
        Some(true) => (Arc::new(unfold::skeleton(&source)), unfold::SKELETON_REDUCTIONS),
        _ => (source.clone(), reductions(&job.arguments)),
    };
    let (mut selection, query_text) = job.select(net)?;
    let is_sliced = job.arguments.slice == Some(true);
    let may_offer = !is_sliced && job.arguments.skeleton != Some(true);
    let unfold = |job: &mut Job, analysis: &Analysis| {
        if job.arguments.force != Some(true) {
            unfold::check_limit(analysis, job.snapshot.config.unfold_limit).map_err(|size| {
                refusal::size_limit(
                    &size,
                    may_offer
                        .then(|| {
                            far_fewer_reached(
                                analysis,
                                explore::Patience::Moment,
                                &job.cancellation,
                            )
                        })
                        .flatten(),
                )
            })?;
        }
        analysis.unfolding().map_err(|error| job.refused(error))
    };
    let unfolding = if is_sliced {
        let analysis = job.slice(&mut selection, outputs.properties.is_some(), reductions)?;
        unfold(job, &analysis)?
    } else {
        job.with_analysis(&selection.net, reductions, unfold)?
    };

    let mut exports = Vec::new();
    for (target, queries) in outputs.queries.iter().zip(&selection.queries) {
        let queries = export(&unfolding, queries);
        exports.push((target, queries.map_err(|it| refusal::not_exported(&query_text, it))?));
    }
    if let Some(target) = &outputs.properties {
        let (queries, text) = (export(&unfolding, selection.own()), job.document().text());
        exports.push((target, queries.map_err(|it| refusal::not_exported(text, it))?));
    }
    let totals = outputs.write(job, &unfolding, &exports)?;
    job.warnings.extend(unfold::query_caveats(exports.iter().flat_map(|(_, queries)| queries)));
    job.warnings.extend(totals.caveats(outputs.format));
    job.warnings.extend(totals.lack_of_marking(&source).filter(|_| !is_sliced));
    Ok(outputs.outcome(totals))
}

fn format(job: &Job) -> Result<Format> {
    let by_output = || Format::of_path(&uris::path(job.arguments.output.as_ref()?)?);
    match &job.arguments.format {
        Some(name) => name.parse().map_err(Error::invalid_params::<String>),
        None => Ok(by_output().unwrap_or(job.snapshot.config.unfold_format)),
    }
}

fn reductions(arguments: &Arguments) -> Reductions {
    Reductions {
        approximation: arguments.approximation.unwrap_or(true),
        folding: arguments.folding.unwrap_or(true),
        quotient: arguments.quotient.unwrap_or(true),
    }
}

impl Outputs {
    fn new(job: &Job, index: usize, format: Format) -> Result<Outputs> {
        let (arguments, config) = (&job.arguments, &job.snapshot.config);
        let naming = arguments.names.as_deref().map_or(Ok(config.unfold_names), str::parse);
        let naming = naming.map_err(Error::invalid_params::<String>)?;
        let is_sliced = arguments.slice == Some(true);
        let kind = if is_sliced { "sliced" } else { "unfolded" };
        // An earlier unfolding is only ever output, so it may be replaced.
        let net = Target::new(job, index, &format!("{kind}.{}", format.name()), true)?;
        let map = net.companion(job, arguments.map.as_ref(), "map", "map.json")?;
        let properties = arguments.properties_out.as_ref();
        let properties = net.companion(job, properties, "propertiesOut", "properties.xml")?;
        let queries = match (&arguments.queries, arguments.queries_out.clone()) {
            (None, Some(_)) => return Err(Error::invalid_params("`queriesOut` needs `queries`")),
            (input, None) => Destination::Default(input.is_some()),
            (Some(_), Some(uri)) => Destination::At(uri),
        };
        let queries = net.companion(job, Some(&queries), "queriesOut", "queries.xml")?;
        if arguments.skeleton == Some(true) && (map.is_some() || properties.is_some() || is_sliced)
        {
            return Err(Error::invalid_params("a skeleton has no map, properties or slice"));
        }
        let companions = [&map, &properties, &queries].into_iter().flatten();
        target::refuse_clashes(&companions.chain([&net]).collect::<Vec<_>>())?;
        Ok(Outputs { format, naming, net, map, properties, queries })
    }

    fn write(
        &self,
        job: &Job,
        unfolding: &Unfolding,
        exports: &[(&Target, Vec<Query>)],
    ) -> Result<Totals> {
        let flat = FlatNet::new(unfolding, self.naming, exports.iter().flat_map(|(_, it)| it));
        let refused = |target: &Target, error| match error {
            unfold::Error::Cancelled => refusal::cancelled(),
            unfold::Error::Unsupported(message) => refusal::unsupported(message),
            unfold::Error::Io(error) => refusal::io(&target.path, &error),
        };
        // The net comes first, since it takes longest and may yet be refused or cancelled.
        let (mut file, mut report) = (self.net.create()?, |done| job.report("writing", done));
        let totals =
            unfold::write(&flat, self.format, &mut file, THREADS, &mut report, &job.cancellation);
        let totals = totals.map_err(|error| refused(&self.net, error))?;
        let mut files = vec![(&self.net, file)];
        for &(target, ref queries) in exports {
            let mut file = target.create()?;
            queries::write(queries, &flat, &mut file).map_err(|it| refused(target, it.into()))?;
            files.push((target, file));
        }
        if let Some(target) = &self.map {
            let (mut file, mut report) = (target.create()?, |done| job.report("mapping", done));
            unfold::write_map(&flat, &mut file, THREADS, &mut report, &job.cancellation)
                .map_err(|error| refused(target, error))?;
            files.push((target, file));
        }
        target::commit(job, files).map(|()| totals)
    }

    fn outcome(&self, totals: Totals) -> (serde_json::Value, String) {
        let Totals { places, transitions, arcs, .. } = totals;
        let mut result = json!({"uri": self.net.uri, "places": places, "transitions": transitions, "arcs": arcs});
        let companions = [
            ("map", &self.map),
            ("propertiesOut", &self.properties),
            ("queriesOut", &self.queries),
        ];
        for (field, target) in companions {
            if let Some(target) = target {
                result[field] = json!(target.uri);
            }
        }
        let [places, transitions, arcs] = [places, transitions, arcs].map(grouped);
        let counts = format!("places: {places}, transitions: {transitions}, arcs: {arcs}");
        (result, format!("Wrote {} ({counts})", self.net.path.display()))
    }
}
