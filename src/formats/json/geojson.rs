//! GeoJSON, with per-point values in `coordinateProperties`.

use serde_json::value::RawValue;

use super::text::{Object, documents, parse, scalar};
use crate::formats::builder::Oddity;
use crate::formats::error::quoted;
use crate::formats::{AxisOrder, Builder, Fault, fixes, table, text};
use crate::track::{Field, Label, Line, Sample, Waypoint};

/// EPSG's codes for degrees on a datum that lies within about two metres of WGS 84: WGS 84 itself,
/// ETRS89 and its national forms, NAD83, GDA, NZGD2000, JGD, SIRGAS, CGCS2000, Korea 2000 and
/// Hartebeesthoek94.
const GEOGRAPHIC_CODES: [u32; 27] = [
    4326, 4979, 4258, 4937, 4171, 4619, 6706, 4269, 4617, 4152, 4759, 6318, 6319, 4283, 4939, 7844,
    7843, 4167, 4959, 4612, 6668, 4674, 4170, 4490, 4737, 4148, 4151,
];

/// For each field, one value a point.
type Columns<'a> = Vec<(Field, Vec<&'a RawValue>)>;

pub(super) fn read(
    text: &str,
    list_order: Option<AxisOrder>,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let mut reader = Reader { text, builder, list_order, is_latitude_first: false };
    for document in documents(text) {
        reader.any(document?, &Object::new())?;
    }
    fixes::gather(builder)
}

fn is_in_degrees(crs: &str) -> bool {
    let mut codes = crs.split(|c: char| !c.is_ascii_digit()).filter_map(|code| code.parse().ok());
    crs == "null" || crs.contains("CRS84") || codes.any(|code| GEOGRAPHIC_CODES.contains(&code))
}

fn member<'a, T: serde::Deserialize<'a>>(object: &Object<'a>, keys: &[&str]) -> Option<T> {
    let is_wanted = |key: &str| keys.iter().any(|wanted| key.eq_ignore_ascii_case(wanted));
    object.iter().filter(|(key, _)| is_wanted(key)).find_map(|(_, value)| parse(value))
}

struct Reader<'a, 'b, 'c> {
    text: &'a str,
    builder: &'b mut Builder<'c>,
    /// For a bare list of pairs; GeoJSON itself leaves no choice.
    list_order: Option<AxisOrder>,
    is_latitude_first: bool,
}

impl<'a> Reader<'a, '_, '_> {
    fn offset(&self, value: &RawValue) -> usize {
        text::offset_in(self.text, value.get())
    }

    fn list(&self, value: &'a RawValue) -> Result<Vec<&'a RawValue>, Fault> {
        let not_a_list = || {
            Fault::at(self.offset(value), format!("expected a list, found {}", quoted(value.get())))
        };
        parse(value).ok_or_else(not_a_list)
    }

    fn any(&mut self, value: &'a RawValue, properties: &Object<'a>) -> Result<(), Fault> {
        let Some(object) = parse::<Object>(value) else {
            let items = if value.get() == "null" { Vec::new() } else { self.list(value)? };
            if items.first().is_some_and(|first| first.get().starts_with('[')) {
                if self.list_order.is_none() {
                    self.builder.warn("assumed longitude before latitude, as in GeoJSON (override: --order lat-lon)");
                }
                self.is_latitude_first = self.list_order == Some(AxisOrder::LatLon);
                self.builder.start_line(Line::default());
                self.segment(items, &Columns::new(), self.offset(value))?;
                self.is_latitude_first = false;
                return Ok(());
            }
            return items.into_iter().try_for_each(|item| self.any(item, properties));
        };
        if object.get("crs").is_some_and(|crs| !is_in_degrees(crs.get())) {
            return Err(Fault::at(
                self.offset(value),
                "the crs is not longitude and latitude; export it as WGS 84",
            ));
        }
        if let Some(inner) =
            member::<&RawValue>(&object, &["features", "geometry", "geometries", "locations"])
        {
            return self
                .any(inner, member(&object, &["properties"]).as_ref().unwrap_or(properties));
        }
        let kind = member::<String>(&object, &["type"]).unwrap_or_default().to_ascii_lowercase();
        let Some(coordinates) = member::<&RawValue>(&object, &["coordinates"]) else {
            return match kind.as_str() {
                "" => Err(Fault::at(
                    self.offset(value),
                    "this JSON object is not GeoJSON: it has no type",
                )),
                _ => Ok(()),
            };
        };
        let text = |keys: &[&str]| member::<String>(properties, keys);
        let label = Label::new(
            text(&["name", "title"]).as_deref(),
            text(&["desc", "description"]).as_deref(),
        );
        let is_multiple = kind.starts_with("multi");
        let parts = if is_multiple { self.list(coordinates)? } else { vec![coordinates] };
        match kind.trim_start_matches("multi") {
            "point" => {
                for part in parts {
                    let mut sample = self.sample(part)?;
                    for (key, value) in properties {
                        if let Some(field) =
                            table::field_named(key).filter(|&field| sample.get(field).is_none())
                        {
                            self.set(&mut sample, field, value);
                        }
                    }
                    self.builder.push_waypoint(
                        Waypoint { kind: text(&["type"]), ..Waypoint::new(sample, label.clone()) },
                        self.offset(part),
                    )?;
                }
            }
            "linestring" => {
                self.builder.start_line(Line {
                    label,
                    activity: text(&["type"]),
                    ..Line::default()
                });
                let columns = columns(properties);
                let mut used = 0;
                for (index, part) in parts.into_iter().enumerate() {
                    let points = self.list(part)?;
                    let count = points.len();
                    // Values come as one list a part, or as one list for all parts.
                    let of_part =
                        |values: &Vec<&'a RawValue>| match values.get(index).and_then(|v| parse(v))
                        {
                            Some(own) => own,
                            None => values.iter().skip(used).take(count).copied().collect(),
                        };
                    self.segment(
                        points,
                        &columns.iter().map(|(field, values)| (*field, of_part(values))).collect(),
                        self.offset(part),
                    )?;
                    used += count;
                }
            }
            "polygon" => self.builder.note(Oddity::POLYGON, self.offset(value)),
            _ => {
                return Err(Fault::at(
                    self.offset(value),
                    format!("{} is not a GeoJSON geometry", quoted(&kind)),
                ));
            }
        }
        Ok(())
    }

    fn segment(
        &mut self,
        points: Vec<&'a RawValue>,
        columns: &Columns<'a>,
        offset: usize,
    ) -> Result<(), Fault> {
        self.builder.break_segment();
        if columns.iter().any(|(_, values)| !values.is_empty() && values.len() != points.len()) {
            let oddity = Oddity::of("line", "with lists of unequal length matched from the start");
            self.builder.note(oddity, offset);
        }
        for (index, point) in points.into_iter().enumerate() {
            let mut sample = self.sample(point)?;
            for (field, values) in columns {
                values
                    .get(index)
                    .into_iter()
                    .for_each(|value| self.set(&mut sample, *field, value));
            }
            self.builder.push(&sample, self.offset(point))?;
        }
        Ok(())
    }

    fn sample(&mut self, point: &'a RawValue) -> Result<Sample, Fault> {
        let numbers = self.list(point)?;
        let degrees = |axis: usize| {
            numbers.get(axis).and_then(|n| text::number(scalar(n))).unwrap_or(f64::NAN)
        };
        let mut sample = Sample::at(if self.is_latitude_first {
            [degrees(1), degrees(0)]
        } else {
            [degrees(0), degrees(1)]
        });
        for (field, value) in
            [Field::Elevation, Field::Time].into_iter().zip(numbers.iter().skip(2))
        {
            self.set(&mut sample, field, value);
        }
        Ok(sample)
    }

    fn set(&mut self, sample: &mut Sample, field: Field, value: &RawValue) {
        let parsed = self.builder.value_of(field, scalar(value), self.offset(value));
        sample.set(field, parsed);
    }
}

fn columns<'a>(properties: &Object<'a>) -> Columns<'a> {
    let nested: Object = member(properties, &["coordinateProperties"]).unwrap_or_default();
    let column = |(key, values): (&String, &&'a RawValue)| {
        let is_time = ["times", "coordtimes", "time", "timestamps"]
            .contains(&key.to_ascii_lowercase().as_str());
        let field =
            if is_time { Field::Time } else { table::sensor_named(key.trim_end_matches('s'))? };
        Some((field, parse(values)?))
    };
    properties.iter().chain(&nested).filter_map(column).collect()
}
