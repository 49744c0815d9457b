//! GeoJSON, with per-point values in `coordinateProperties`.

use std::fmt::Display;
use std::ops::Range;

use serde_json::value::RawValue;

use super::raw::{Object, documents, parse, scalar};
use crate::formats::codecs::table;
use crate::formats::error::quoted;
use crate::formats::reading::{Builder, Oddity, fixes};
use crate::formats::{AxisOrder, Fault, text};
use crate::track::{Field, Label, Line, Sample, Waypoint};

/// EPSG's codes for degrees on a datum that lies within about two metres of WGS 84: WGS 84 itself,
/// ETRS89 and its national forms, NAD83, GDA, NZGD2000, JGD, SIRGAS, CGCS2000, Korea 2000 and
/// Hartebeesthoek94.
const GEOGRAPHIC_CODES: [u32; 27] = [
    4326, 4979, 4258, 4937, 4171, 4619, 6706, 4269, 4617, 4152, 4759, 6318, 6319, 4283, 4939, 7844,
    7843, 4167, 4959, 4612, 6668, 4674, 4170, 4490, 4737, 4148, 4151,
];

/// The keys under which an object holds further GeoJSON.
const CONTAINERS: [&str; 4] = ["features", "geometry", "geometries", "locations"];
/// The keys of a line's times, in lower case.
const TIME_KEYS: [&str; 4] = ["times", "coordtimes", "time", "timestamps"];

/// A field's values, one for each point.
struct Column<'a> {
    field: Field,
    values: Vec<&'a RawValue>,
}

impl Column<'_> {
    /// Values come as one list for each part of a line, or as one list for all its `points`.
    fn of_part(&self, part: usize, points: Range<usize>) -> Self {
        let values = match self.values.get(part).and_then(|own| parse(own)) {
            Some(own) => own,
            None => self.values.iter().skip(points.start).take(points.len()).copied().collect(),
        };
        Self { field: self.field, values }
    }
}

pub(super) fn read(
    text: &str,
    list_order: Option<AxisOrder>,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let mut reader = Reader { text, builder, list_order };
    for document in documents(text) {
        reader.any(document?, &Object::new())?;
    }
    fixes::gather(builder)
}

fn is_in_degrees(crs: &str) -> bool {
    let mut codes = crs.split(|c: char| !c.is_ascii_digit()).filter_map(|code| code.parse().ok());
    crs == "null" || crs.contains("CRS84") || codes.any(|code| GEOGRAPHIC_CODES.contains(&code))
}

/// The first member that has one of these keys, in any case, and is of the type wanted.
fn member<'a, T: serde::Deserialize<'a>>(object: &Object<'a>, keys: &[&str]) -> Option<T> {
    for (key, value) in object {
        if keys.iter().any(|wanted| key.eq_ignore_ascii_case(wanted))
            && let Some(parsed) = parse(value)
        {
            return Some(parsed);
        }
    }
    None
}

fn label(properties: &Object) -> Label {
    let name: Option<String> = member(properties, &["name", "title"]);
    let description: Option<String> = member(properties, &["desc", "description"]);
    Label::new(name.as_deref(), description.as_deref())
}

struct Reader<'a, 'b, 'c> {
    text: &'a str,
    builder: &'b mut Builder<'c>,
    /// For a bare list of pairs; GeoJSON itself leaves no choice.
    list_order: Option<AxisOrder>,
}

impl<'a> Reader<'a, '_, '_> {
    fn offset(&self, value: &RawValue) -> usize {
        text::offset_in(self.text, value.get())
    }

    fn fault(&self, value: &RawValue, cause: impl Display) -> Fault {
        Fault::at(self.offset(value), cause)
    }

    fn list(&self, value: &'a RawValue) -> Result<Vec<&'a RawValue>, Fault> {
        let not_a_list =
            || self.fault(value, format!("expected a list, found {}", quoted(value.get())));
        parse(value).ok_or_else(not_a_list)
    }

    /// `properties` are those of the nearest feature around the value.
    fn any(&mut self, value: &'a RawValue, properties: &Object<'a>) -> Result<(), Fault> {
        if let Some(object) = parse::<Object>(value) {
            return self.object(value, &object, properties);
        }
        if value.get() == "null" {
            return Ok(());
        }
        let items = self.list(value)?;
        if items.first().is_some_and(|first| first.get().starts_with('[')) {
            return self.bare_pairs(items, self.offset(value));
        }
        for item in items {
            self.any(item, properties)?;
        }
        Ok(())
    }

    fn bare_pairs(&mut self, pairs: Vec<&'a RawValue>, offset: usize) -> Result<(), Fault> {
        if self.list_order.is_none() {
            self.builder.warn(
                "assumed longitude before latitude, as in GeoJSON (override: --order lat-lon)",
            );
        }
        self.builder.start_line(Line::default());
        self.segment(pairs, &[], self.list_order.unwrap_or(AxisOrder::LonLat), offset)
    }

    fn object(
        &mut self,
        value: &'a RawValue,
        object: &Object<'a>,
        properties: &Object<'a>,
    ) -> Result<(), Fault> {
        if object.get("crs").is_some_and(|crs| !is_in_degrees(crs.get())) {
            let cause = "the crs is not longitude and latitude; export it as WGS 84";
            return Err(self.fault(value, cause));
        }
        if let Some(inner) = member::<&RawValue>(object, &CONTAINERS) {
            let own_properties: Option<Object> = member(object, &["properties"]);
            return self.any(inner, own_properties.as_ref().unwrap_or(properties));
        }
        let kind = member::<String>(object, &["type"]).unwrap_or_default().to_ascii_lowercase();
        let Some(coordinates) = member::<&RawValue>(object, &["coordinates"]) else {
            if kind.is_empty() {
                return Err(self.fault(value, "this JSON object is not GeoJSON: it has no type"));
            }
            return Ok(());
        };
        let is_multiple = kind.starts_with("multi");
        let parts = if is_multiple { self.list(coordinates)? } else { vec![coordinates] };
        match kind.trim_start_matches("multi") {
            "point" => self.points(parts, properties),
            "linestring" => self.line(parts, properties),
            "polygon" => {
                self.builder.note(Oddity::POLYGON, self.offset(value));
                Ok(())
            }
            _ => Err(self.fault(value, format!("{} is not a GeoJSON geometry", quoted(&kind)))),
        }
    }

    fn points(&mut self, points: Vec<&'a RawValue>, properties: &Object<'a>) -> Result<(), Fault> {
        let label = label(properties);
        for point in points {
            let mut sample = self.sample(point, AxisOrder::LonLat)?;
            for (key, value) in properties {
                if let Some(field) = table::field_named(key)
                    && sample.get(field).is_none()
                {
                    self.set(&mut sample, field, value);
                }
            }
            let kind = member(properties, &["type"]);
            let waypoint = Waypoint { kind, ..Waypoint::new(sample, label.clone()) };
            self.builder.push_waypoint(waypoint, self.offset(point))?;
        }
        Ok(())
    }

    fn line(&mut self, parts: Vec<&'a RawValue>, properties: &Object<'a>) -> Result<(), Fault> {
        let activity = member(properties, &["type"]);
        self.builder.start_line(Line { label: label(properties), activity, ..Line::default() });
        let columns = columns(properties);
        let mut start = 0;
        for (nth, part) in parts.into_iter().enumerate() {
            let points = self.list(part)?;
            let end = start + points.len();
            let own: Vec<_> = columns.iter().map(|all| all.of_part(nth, start..end)).collect();
            self.segment(points, &own, AxisOrder::LonLat, self.offset(part))?;
            start = end;
        }
        Ok(())
    }

    fn segment(
        &mut self,
        points: Vec<&'a RawValue>,
        columns: &[Column<'a>],
        order: AxisOrder,
        offset: usize,
    ) -> Result<(), Fault> {
        self.builder.break_segment();
        let lengths = columns.iter().map(|column| column.values.len());
        self.builder.check_lengths(lengths, points.len(), "line", offset);
        for (index, point) in points.into_iter().enumerate() {
            let mut sample = self.sample(point, order)?;
            for column in columns {
                if let Some(value) = column.values.get(index) {
                    self.set(&mut sample, column.field, value);
                }
            }
            self.builder.push(&sample, self.offset(point))?;
        }
        Ok(())
    }

    fn sample(&mut self, point: &'a RawValue, order: AxisOrder) -> Result<Sample, Fault> {
        let numbers = self.list(point)?;
        let degrees = |axis: usize| text::number(scalar(numbers.get(axis)?));
        let mut position = [0, 1].map(|axis| degrees(axis).unwrap_or(f64::NAN));
        if order == AxisOrder::LatLon {
            position.reverse();
        }
        let mut sample = Sample::at(position);
        if let Some(elevation) = numbers.get(2) {
            self.set(&mut sample, Field::Elevation, elevation);
        }
        if let Some(time) = numbers.get(3) {
            self.set(&mut sample, Field::Time, time);
        }
        Ok(sample)
    }

    fn set(&mut self, sample: &mut Sample, field: Field, value: &RawValue) {
        let parsed = self.builder.value_of(field, scalar(value), self.offset(value));
        sample.set(field, parsed);
    }
}

fn columns<'a>(properties: &Object<'a>) -> Vec<Column<'a>> {
    let nested: Object = member(properties, &["coordinateProperties"]).unwrap_or_default();
    properties.iter().chain(&nested).filter_map(|(key, values)| column(key, values)).collect()
}

fn column<'a>(key: &str, values: &'a RawValue) -> Option<Column<'a>> {
    let field = if TIME_KEYS.contains(&key.to_ascii_lowercase().as_str()) {
        Field::Time
    } else {
        table::sensor_named(key.trim_end_matches('s'))?
    };
    Some(Column { field, values: parse(values)? })
}
