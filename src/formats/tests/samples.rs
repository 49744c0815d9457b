//! Small files that several tests start from. Most hold the same two points.

use std::io::{Cursor, Write};

/// 2025-06-14T12:00:00Z, the time of the first point.
pub(super) const NOON: f64 = 1_749_902_400.0;

pub(super) const POSITIONS: [[f64; 2]; 2] = [[8.2, 47.1], [8.2002, 47.1001]];

pub(super) fn gpx_around(points: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<gpx version=\"1.1\" creator=\"Watch\" \
         xmlns=\"http://www.topografix.com/GPX/1/1\" xmlns:x=\"urn:x\">\n<trk>\
         <name>Café Zürich</name><trkseg>\n{points}\n</trkseg></trk></gpx>\n"
    )
}

pub(super) const TWO_POINTS: &str = "\
    <trkpt lat=\"47.1\" lon=\"8.2\"><ele>410.5</ele><time>2025-06-14T12:00:00Z</time>\
    <extensions><x:hr>120</x:hr><x:cad>80</x:cad><x:power>0</x:power><x:atemp>-3</x:atemp>\
    </extensions></trkpt>\n\
    <trkpt lat=\"47.1001\" lon=\"8.2002\"><ele>411</ele><time>2025-06-14T12:00:05.25Z</time>\
    </trkpt>";

pub(super) const TCX: &str = "<TrainingCenterDatabase><Activities><Activity Sport=\"Biking\">\
    <Lap><Track><Trackpoint><Time>2025-06-14T12:00:00Z</Time><Position>\
    <LatitudeDegrees>47.1</LatitudeDegrees><LongitudeDegrees>8.2</LongitudeDegrees></Position>\
    <AltitudeMeters>410</AltitudeMeters><HeartRateBpm><Value>120</Value></HeartRateBpm>\
    <Cadence>80</Cadence><Extensions><n:TPX><n:Watts>200</n:Watts></n:TPX></Extensions>\
    </Trackpoint></Track></Lap><Lap><Track><Trackpoint><Time>2025-06-14T12:00:01Z</Time>\
    </Trackpoint><Trackpoint><Position><LatitudeDegrees>47.1001</LatitudeDegrees>\
    <LongitudeDegrees>8.2002</LongitudeDegrees></Position></Trackpoint>\
    </Track></Lap></Activity></Activities></TrainingCenterDatabase>";

pub(super) const KML: &str = "<kml><Placemark><gx:Track><when>2025-06-14T12:00:00Z</when>\
    <when>2025-06-14T12:00:05Z</when><gx:coord>8.2 47.1 410</gx:coord>\
    <gx:coord>8.2002 47.1001 411</gx:coord><ExtendedData><SchemaData>\
    <gx:SimpleArrayData name=\"heart_rate\"><gx:value>120</gx:value><gx:value/>\
    </gx:SimpleArrayData></SchemaData></ExtendedData></gx:Track><name>Ride</name></Placemark>\
    <Placemark><name>Hut</name><Point><coordinates>8, 47</coordinates></Point>\
    </Placemark></kml>";

pub(super) const GEOJSON: &str = r#"{"type":"Feature",
    "properties":{"coordTimes":["2025-06-14T12:00:00Z",1749902405000],"heartRates":[120,null]},
    "geometry":{"type":"LineString","coordinates":[[8.2,47.1,410],[8.2002,47.1001]]}}"#;

pub(super) const IGC: &str = "AXXX001\nHFDTEDATE:140625,01\nI013638FXA\n\
    B1200004706000N00812000EA0040000410012\nB1200054706006N00812012EA0040100411012\n";

pub(super) const PLT: &str = "OziExplorer Track Point File Version 2.1\n\
    WGS 84\n\
    Altitude is in Feet\n\
    Reserved 3\n\
    0,2,255,Hike,0,0,2,8421376\n\
    2\n 47.1, 8.2,1, 1345.1,45822.5000000,,\n\
    47.1001,8.2002,0,-777,45822.5000579,,\n";

pub(super) const GNSS_LOGGER: &str = "\
    # Fix,Provider,LatitudeDegrees,LongitudeDegrees,AltitudeMeters,UnixTimeMillis\n\
    Fix,GPS,47.1,8.2,410,1749902400000\n\
    Status,1749902400000,3,0,1,1\n\
    Fix,GPS,47.1001,8.2002,,1749902405000\n";

pub(super) const ANDROID: &str = r#"{"semanticSegments":[{"timelinePath":[{"point":"47.1°, 8.2°",
    "time":"2025-06-14T14:00:00+02:00"},{"point":"47.1001°, 8.2002°",
    "time":"2025-06-14T12:00:05Z"}]},{"startTime":"2025-06-14T12:00:00Z",
    "endTime":"2025-06-14T12:09:00Z","activity":{"start":{"latLng":"47°, 8°"},
    "end":{"latLng":"48°, 8°"}}}]}"#;

pub(super) const OBJECTS: &str = r#"{"lat":1,"lon":2,"points":[{"time":"2025-06-14T12:00:00Z",
    "coords":{"latitude":47.1,"longitude":8.2,"altitude":410}},{"coords":{"longitude":"8.2002",
    "latitude":"47.1001"},"time":1749902405}]}"#;

/// A log of these sentences, each with its checksum.
pub(super) fn nmea(bodies: &[&str]) -> String {
    let mut log = String::new();
    for body in bodies {
        let checksum = body.bytes().fold(0, |sum, byte| sum ^ byte);
        log += &format!("${body}*{checksum:02X}\r\n");
    }
    log
}

pub(super) fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bytes).unwrap();
    gzip.finish().unwrap()
}

pub(super) fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, bytes) in entries {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
