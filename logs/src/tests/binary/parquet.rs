//! Parquet files, as the `parquet` crate writes them.

use std::sync::Arc;

use parquet::basic::{Compression, Encoding};
use parquet::column::page::{CompressedPage, Page, PageWriteSpec, PageWriter};
use parquet::column::writer::{ColumnWriter, get_column_writer, get_typed_column_writer};
use parquet::data_type::{ByteArray, DoubleType, Int96};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder, WriterVersion};
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use parquet::schema::parser::parse_message_type;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use super::{columns, mutate};
use crate::tests::{TWO, clean, read, refused, warned};

/// A file with the `fields` of a schema, and with row groups whose cells are between commas and spaces.
fn write(fields: &str, groups: &[&str], properties: WriterPropertiesBuilder) -> Vec<u8> {
    let schema = Arc::new(parse_message_type(&format!("message m {{ {fields} }}")).unwrap());
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, properties.build().into()).unwrap();
    let leaves = writer.schema_descr().columns().to_vec();
    for rows in groups {
        let mut group = writer.next_row_group().unwrap();
        for (place, leaf) in leaves.iter().enumerate() {
            let cells: Vec<_> = rows.split(' ').map(|row| row.split(',').nth(place).unwrap()).collect();
            let levels: Vec<_> =
                cells.iter().map(|cell| leaf.max_def_level() - i16::from(cell.is_empty())).collect();
            let mut column = group.next_column().unwrap().unwrap();
            macro_rules! put {
                ($writer:ident, $value:expr) => {{
                    let values: Vec<_> =
                        cells.iter().copied().filter(|cell| !cell.is_empty()).map($value).collect();
                    $writer.write_batch(&values, Some(&levels), Some(&vec![0; cells.len()])).unwrap()
                }};
            }
            match column.untyped() {
                ColumnWriter::BoolColumnWriter(writer) => put!(writer, |cell| cell.parse().unwrap()),
                ColumnWriter::Int32ColumnWriter(writer) => put!(writer, |cell| cell.parse().unwrap()),
                ColumnWriter::Int64ColumnWriter(writer) => put!(writer, |cell| cell.parse().unwrap()),
                ColumnWriter::FloatColumnWriter(writer) => put!(writer, |cell| cell.parse().unwrap()),
                ColumnWriter::DoubleColumnWriter(writer) => put!(writer, |cell| cell.parse().unwrap()),
                ColumnWriter::ByteArrayColumnWriter(writer) => put!(writer, ByteArray::from),
                ColumnWriter::Int96ColumnWriter(writer) => {
                    put!(writer, |day| Int96::from(vec![5, 0, day.parse().unwrap()]))
                }
                ColumnWriter::FixedLenByteArrayColumnWriter(writer) => {
                    put!(writer, |cell| cell.parse::<i32>().unwrap().to_be_bytes().to_vec().into())
                }
            };
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

fn table(fields: &str, rows: &str) -> Vec<u8> {
    write(fields, &[rows], WriterProperties::builder())
}

const VARIED: &str =
    "required int64 time; optional int32 i; optional float f; required double d; optional boolean b;
    optional group g { optional binary s (STRING); } required fixed_len_byte_array(4) n (DECIMAL(9,0));";
const VARIED_COLUMNS: &str = "i f d b? g.s n";

/// Rows of [`VARIED`] with runs, jumps and nulls, and what is read from them.
fn varied_rows(count: u32) -> (Vec<String>, String) {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut rows, mut expected, mut latest) = (Vec::new(), Vec::new(), vec![String::new(); 6]);
    for time in 0..count {
        let fresh = [
            random.i32(..).to_string(),
            (f64::from(random.i16(..)) / 10.0).to_string(),
            random.f64().to_string(),
            (time > 40 || random.bool()).to_string(),
            (1000 + time / 20).to_string(),
            random.i16(..).to_string(),
        ];
        let mut cells = Vec::new();
        for (place, cell) in fresh.into_iter().enumerate() {
            let is_null =
                time > 0 && ![2, 5].contains(&place) && (random.u8(..5) == 0 || (100..220).contains(&time));
            cells.push(if is_null { String::new() } else { cell.clone() });
            if !is_null {
                latest[place] = cell;
            }
        }
        rows.push(format!("{time},{}", cells.join(",")));
        expected.push(format!("{time}:{}", latest.join(",")));
    }
    (rows, expected.join(" "))
}

/// Settings that between them use each version, encoding and codec but zstd, for which the writer needs a C compiler.
fn styles() -> Vec<WriterPropertiesBuilder> {
    let styled = |encodings: [Encoding; 4]| {
        let columns = [&["time", "i"][..], &["f", "d"], &["g.s"], &["n"]].into_iter().zip(encodings);
        let columns = columns.flat_map(|(names, encoding)| names.iter().map(move |name| (name, encoding)));
        columns.fold(
            WriterProperties::builder().set_dictionary_enabled(false),
            |builder, (name, encoding)| {
                builder.set_column_encoding(
                    name.split('.').map(String::from).collect::<Vec<_>>().into(),
                    encoding,
                )
            },
        )
    };
    let (split, texts) = (Encoding::BYTE_STREAM_SPLIT, Encoding::DELTA_BYTE_ARRAY);
    let styles = [
        WriterProperties::builder(),
        WriterProperties::builder().set_compression(Compression::SNAPPY).set_dictionary_page_size_limit(300),
        styled([Encoding::PLAIN; 4]).set_compression(Compression::GZIP(Default::default())),
        styled([Encoding::DELTA_BINARY_PACKED, split, texts, texts]),
        styled([split, split, Encoding::DELTA_LENGTH_BYTE_ARRAY, split])
            .set_compression(Compression::LZ4_RAW),
    ];
    let versions = [WriterVersion::PARQUET_1_0, WriterVersion::PARQUET_2_0];
    styles
        .into_iter()
        .flat_map(|style| versions.map(|version| style.clone().set_writer_version(version)))
        .collect()
}

#[test]
fn each_encoding_and_codec_gives_the_same_rows() {
    let (rows, expected) = varied_rows(700);
    let groups = [rows[..650].join(" "), rows[650..].join(" ")];
    for (style, page_rows) in styles().into_iter().flat_map(|style| [(style.clone(), 50), (style, 1000)]) {
        let style = style.set_write_batch_size(50).set_data_page_row_count_limit(page_rows);
        let read = columns(&write(VARIED, &[&groups[0], &groups[1]], style), VARIED_COLUMNS, "").unwrap();
        assert_eq!(read.rows, expected);
    }
}

/// Compresses the pages that the crate writes.
struct ZstdPages<'a>(SerializedPageWriter<'a, Vec<u8>>);

impl PageWriter for ZstdPages<'_> {
    fn write_page(&mut self, page: CompressedPage) -> Result<PageWriteSpec, ParquetError> {
        let mut packed = page.compressed_page().clone();
        let (Page::DataPage { buf, .. } | Page::DataPageV2 { buf, .. } | Page::DictionaryPage { buf, .. }) =
            &mut packed;
        *buf = compress_to_vec(&buf[..], CompressionLevel::Fastest).into();
        self.0.write_page(CompressedPage::new(packed, page.uncompressed_size()))
    }

    fn close(&mut self) -> Result<(), ParquetError> {
        self.0.close()
    }
}

#[test]
fn zstd_is_read() {
    let schema =
        Arc::new(parse_message_type("message m { required double time; required double x; }").unwrap());
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, Arc::default()).unwrap();
    let leaves = writer.schema_descr().columns().to_vec();
    let mut group = writer.next_row_group().unwrap();
    for leaf in leaves {
        let mut bytes = TrackedWrite::new(Vec::new());
        let pages = Box::new(ZstdPages(SerializedPageWriter::new(&mut bytes)));
        let mut column =
            get_typed_column_writer::<DoubleType>(get_column_writer(leaf, Arc::default(), pages));
        column.write_batch(&[1.0, 2.0, 3.0], None, None).unwrap();
        let mut chunk = column.close().unwrap();
        let zstd = Compression::ZSTD(Default::default());
        chunk.metadata = chunk.metadata.into_builder().set_compression(zstd).build().unwrap();
        group.append_column(&bytes::Bytes::from(bytes.into_inner().unwrap()), chunk).unwrap();
    }
    group.close().unwrap();
    let file = writer.into_inner().unwrap();
    assert_eq!(columns(&file, "x", ""), clean("1:1 2:2 3:3"));
    mutate(&file, "x");
}

#[test]
fn a_list_of_lengths_may_not_be_longer_than_its_page() {
    let style = WriterProperties::builder().set_dictionary_enabled(false);
    let style = style.set_column_encoding("x".into(), Encoding::DELTA_BYTE_ARRAY);
    let file = write("required double time; optional binary x (STRING);", &["0,100 1,1234567 2,123"], style);
    assert_eq!(columns(&file, "x", ""), clean("0:100 1:1234567 2:123"));
    // Each list begins with the size of a block, the number of miniblocks, and its own length.
    let lists: Vec<_> = memchr::memmem::find_iter(&file, &[0x80, 1, 4, 3]).collect();
    assert_eq!(lists.len(), 2);
    for list in lists {
        let mut file = file.clone();
        file[list + 3..][..7].copy_from_slice(&[0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F]);
        assert!(columns(&file, "x", "").unwrap_err().ends_with("damaged: a page's values are malformed"));
    }
}

#[test]
fn a_null_is_an_empty_cell_and_a_row_of_them_is_skipped() {
    let file = table("optional double time; optional double x;", "0.1,1 , 0.2, 0.3,3");
    assert_eq!(
        columns(&file, "x", ""),
        warned("0.1:1 0.2:1 0.3:3", "log, row 3: 1 empty cell kept the previous value")
    );
}

#[test]
fn numbers_keep_their_sign_and_scale() {
    let fields = "required int32 time; required int32 u (INTEGER(32,false)); required int64 v (UINT_64); required int32 n (DECIMAL(9,3));";
    assert_eq!(
        columns(&table(fields, "0,-1,-1,-1500"), "u v n", ""),
        clean("0:4294967295,18446744073709552000,-1.5")
    );
}

#[test]
fn times_keep_their_unit_and_zone() {
    let cases = [
        ("int64 time (TIMESTAMP(MILLIS,true))", "1500", "1.5"),
        ("int64 time (TIMESTAMP(MICROS,false))", "1500", "-7199.9985"),
        ("int64 time (TIMESTAMP(NANOS,true))", "1700000000000000001", "1700000000.000000001"),
        ("int64 __index_level_0__ (TIMESTAMP_MILLIS)", "1500", "1.5"),
        ("int96 time", "2440589", "79200.000000005"),
        ("int32 time (DATE)", "1", "79200"),
        ("int32 time (TIME(MILLIS,false))", "1500", "1.5"),
        ("int64 time (DECIMAL(18,9))", "999999999000000001", "999999999.000000001"),
        ("int64 time_ms", "1500", "1.5"),
    ];
    for (field, cell, time) in cases {
        let file = table(&format!("required {field}; required double x;"), &format!("{cell},7"));
        assert_eq!(columns(&file, "x", "--time-zone +02:00"), clean(&format!("{time}:7")), "{field}");
    }
}

#[test]
fn durations_have_the_unit_in_arrows_schema() {
    // What pyarrow makes of `time: duration[ms]` and `x: duration[us]`.
    let schema = "/////6AAAAAQAAAAAAAKAAwABgAFAAgACgAAAAABBAAMAAAACAAIAAAABAAIAAAABAAAAAIAAABEAAAABAAAANT/\
        //8AAAESEAAAABgAAAAEAAAAAAAAAAEAAAB4AAYACAAGAAYAAAAAAAIAEAAUAAgABgAHAAwAAAAQABAAAAAAAAES\
        EAAAABwAAAAEAAAAAAAAAAQAAAB0aW1lAAAAAAQABAAEAAAA";
    let metadata = vec![KeyValue::new("ARROW:schema".into(), schema.to_owned())];
    let file = write(
        "required int64 time; required int64 x;",
        &["1500,250000"],
        WriterProperties::builder().set_key_value_metadata(Some(metadata)),
    );
    assert_eq!(columns(&file, "x", ""), clean("1.5:0.25"));
    mutate(&file, "x");
}

#[test]
fn a_column_may_name_the_agent() {
    let file = table(
        "required double time; required binary id (STRING); required double x;",
        "0,t0,1 0,t1,2 1,t1,3 1,t0,4",
    );
    assert_eq!(
        read(TWO, &[("all.parquet", &file)], "@all.parquet --agent-column id"),
        clean("0:1 1:4 | 0:2 1:3")
    );
}

#[test]
fn only_columns_in_use_must_be_readable() {
    let style = WriterProperties::builder().set_column_compression("old".into(), Compression::LZ4);
    let file = write(
        "required double time; repeated double list; required double old; required double x;",
        &["0,1,2,3"],
        style,
    );
    assert_eq!(columns(&file, "x", ""), clean("0:3"));
    assert_eq!(
        columns(&file, "list", ""),
        refused("log: in column `list`: it holds lists, which are not read", "")
    );
    assert_eq!(
        columns(&file, "old", ""),
        refused(
            "log: in column `old`: it is compressed with Hadoop's LZ4, which is not read",
            "save the file with Snappy, zstd, gzip or LZ4_RAW"
        )
    );
}

#[test]
fn a_file_without_its_footer_is_refused() {
    let file = table("required double time; required double x;", "0,1");
    let cause = "log: this Parquet file is cut off, and no row can be read without the footer at its end";
    assert_eq!(columns(&file[..file.len() - 1], "x", ""), refused(cause, ""));
}

#[test]
fn sizes_and_depths_are_limited() {
    let over = (256u32 << 20) + 1;
    let footer = [b"PAR1", &over.to_le_bytes(), b"PAR1"].map(|part| &part[..]).concat();
    assert_eq!(
        columns(&footer, "x", ""),
        refused("log: the footer has 268435457 bytes, and the limit is 256 MiB", "")
    );

    // The first page's size follows the magic bytes, its kind and two field headers.
    let mut file = table("required double time; required double x;", "0,1");
    file.splice(7..8, [0x82, 0x80, 0x80, 0x80, 0x02]);
    assert_eq!(
        columns(&file, "x", ""),
        refused("log, byte 4: in column `time`: a page has 268435457 bytes, and the limit is 256 MiB", "")
    );

    let nested = |depth: usize| {
        let (open, close) = ("required group g {".repeat(depth - 1), "}".repeat(depth - 1));
        columns(
            &table(
                &format!("required double time; required double x; {open} required double y; {close}"),
                "0,1,2",
            ),
            "x",
            "",
        )
    };
    assert_eq!(nested(32), clean("0:1"));
    assert_eq!(nested(33), refused("log: the columns are nested more than 32 deep", ""));
}

#[test]
fn damage_causes_no_panic() {
    let rows = varied_rows(20).0.join(" ");
    for style in styles() {
        mutate(&write(VARIED, &[&rows], style), VARIED_COLUMNS);
    }
}
