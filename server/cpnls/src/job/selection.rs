//! The net and the queries that a command works on, after the user's choices.

use std::fmt;
use std::sync::Arc;

use net::{Net, PlaceId, Property};

pub struct Selection {
    /// The source's own, unless a choice has changed it.
    pub net: Arc<Net>,
    /// Those of each file.
    pub queries: Vec<Vec<Property>>,
    /// How many of the net's properties, the last ones, are the queries.
    pub(super) appended: usize,
}

#[derive(Debug)]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    pub known: Vec<String>,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "there is no {} `{}`", self.kind, self.name)?;
        match net::closest_name(&self.name, self.known.iter().map(String::as_str)) {
            Some(closest) => write!(formatter, "; did you mean `{closest}`?"),
            None if self.known.is_empty() => write!(formatter, "; the input has none"),
            None => Ok(()),
        }
    }
}

impl Selection {
    pub fn new(net: Arc<Net>, queries: Vec<Vec<Property>>) -> Selection {
        Selection { net, queries, appended: 0 }
    }

    /// The properties from the net's own file.
    pub fn own(&self) -> &[Property] {
        &self.net.properties[..self.net.properties.len() - self.appended]
    }

    /// Gives each color of these places a P/T place of its own.
    pub fn keep(&mut self, names: &[String]) -> Result<(), UnknownName> {
        for name in names {
            let place = self.place(name)?;
            if !self.net.kept.contains(&place) {
                Arc::make_mut(&mut self.net).kept.push(place);
            }
        }
        Ok(())
    }

    /// Drops every property and query but these. With no names, it drops none.
    pub fn take_only(&mut self, names: &[String]) -> Result<(), UnknownName> {
        let all = self.net.properties.iter().chain(self.queries.iter().flatten());
        UnknownName::among("property", names, all.map(|property| &property.name))?;
        let is_taken = |property: &Property| names.is_empty() || names.contains(&property.name);
        self.queries.iter_mut().for_each(|file| file.retain(is_taken));
        if !self.net.properties.iter().all(is_taken) {
            Arc::make_mut(&mut self.net).properties.retain(is_taken);
        }
        Ok(())
    }

    /// By its name, or else by a label that no other has.
    fn place(&self, name: &str) -> Result<PlaceId, UnknownName> {
        let net = &self.net;
        let mut labelled = net.place_ids().filter(|&id| net[id].label.as_deref() == Some(name));
        let by_label = labelled.next().filter(|_| labelled.next().is_none());
        net.place_ids().find(|&id| net[id].name == name).or(by_label).ok_or_else(|| {
            let known = net.places.iter().map(|place| place.name.clone()).collect();
            UnknownName { kind: "place", name: name.to_owned(), known }
        })
    }
}

impl UnknownName {
    pub fn among(
        kind: &'static str,
        names: &[String],
        known: impl Iterator<Item = impl Into<String>>,
    ) -> Result<(), UnknownName> {
        let known: Vec<String> = known.map(Into::into).collect();
        match names.iter().find(|name| !known.contains(name)) {
            Some(name) => Err(UnknownName { kind, name: name.clone(), known }),
            None => Ok(()),
        }
    }
}
