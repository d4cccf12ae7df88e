//! Storage methods, shares and scales.

use pqdif::{
    Model, Tag,
    ids::ValueType as V,
    structure::{Collection, PhysicalType, Vector},
};

use crate::{files::*, spec};

fn model(channels: &[Vec<RawSeries>]) -> Model {
    parse(&file_of(&records(channels))).unwrap()
}

fn decoded(method: u32, instance: Collection) -> Vec<f64> {
    let model = model(&[vec![(V::VAL, method, instance)]]);
    assert_eq!(model.warnings(), []);
    values(channels(&model)[0].values())
}

#[test]
fn each_point_is_followed_by_its_own_rates_step() {
    let rule = [3, 2, 1, 2, 10, 2, 100];
    assert_eq!(decoded(4, stored(&rule)), [0.0, 1.0, 2.0, 12.0, 22.0, 122.0]);
    let model = model(&[vec![(V::VAL, 4, stored(&rule))]]);
    assert_eq!(values(&channels(&model)[0].values().slice(3..5)), [12.0, 22.0]);
    assert_eq!(decoded(4, stored(&[3, 1, 5, 0, 9, 2, 1])), [0.0, 5.0, 6.0]);
}

#[test]
fn increments_are_widened_first_then_scaled() {
    let step = 6.510_417e-5_f32;
    assert_eq!(decoded(4, stored(&[1.0, 1536.0, step]))[1535], 1535.0 * f64::from(step));
    let instance = stored(&[1, 3, 10]).with(Tag::SERIES_SCALE, 0.5).with(Tag::SERIES_OFFSET, 1.0);
    assert_eq!(decoded(6, instance), [1.0, 6.0, 11.0]);
}

#[test]
fn an_int4_value_times_an_int4_scale_does_not_wrap() {
    let instance = stored(&[2_000_000_000]).with(Tag::SERIES_SCALE, 1000_i32);
    assert_eq!(decoded(3, instance), [2e12]);
}

#[test]
fn a_vector_of_count_0_is_an_empty_series() {
    for method in [1, 3, 4] {
        assert_eq!(decoded(method, stored(Vec::<f32>::new())), [0.0; 0]);
    }
}

#[test]
fn doubtful_methods_and_scales_give_plain_values_and_a_warning() {
    let scaled = stored(&[1, 2, 3]).with(Tag::SERIES_SCALE, 2.0);
    for (method, instance, warning) in [
        (1, scaled, "lacks the scaled bit"),
        (0, stored(&[1, 2, 3]), "method 0 is unclear"),
        (5, stored(&[1, 2, 3]), "method 5 is unclear"),
    ] {
        let model = model(&[vec![(V::VAL, method, instance)]]);
        assert_eq!(values(channels(&model)[0].values()), [1.0, 2.0, 3.0]);
        assert!(model.warnings()[0].message().contains(warning));
    }
}

#[test]
fn timestamps_are_never_scaled() {
    let bytes =
        [&spec::words(&[45_292])[..], &1.5_f64.to_le_bytes(), &spec::words(&[45_293, 0, 0])]
            .concat();
    let times = one(Tag::SERIES_VALUES, Vector::new(PhysicalType::Timestamp, bytes).unwrap());
    let model = model(&[vec![
        (V::TIME, 3, times.with(Tag::SERIES_SCALE, 10.0)),
        (V::VAL, 1, stored(&[7, 8])),
    ]]);
    assert_eq!(values(channels(&model)[0].x().values()), [1.5, 86_400.0]);
    let time = &model.observations()[0].channels()[0].series()[0];
    assert_eq!(time.timestamps().unwrap()[1].day(), 45_293);
}

#[test]
fn the_offset_of_a_complex_series_moves_only_its_real_part() {
    let bytes: Vec<u8> = (0..40_u8).flat_map(|n| f32::from(n).to_le_bytes()).collect();
    let instance = one(Tag::SERIES_VALUES, Vector::new(PhysicalType::Complex8, bytes).unwrap());
    let instance = instance.with(Tag::SERIES_SCALE, 2.0).with(Tag::SERIES_OFFSET, 100.0);
    let tail = channels(&model(&[vec![(V::VAL, 3, instance)]]))[0].slice(18..20);
    assert_eq!(values(tail.values()), [172.0, 176.0]);
    assert_eq!(values(tail.second_part().unwrap().values()), [74.0, 78.0]);
}

#[test]
fn a_shared_series_keeps_the_scale_that_only_its_target_has() {
    let channel = |time| vec![(V::TIME, 3, time), (V::VAL, 1, stored(&[1, 2]))];
    let target = stored(&[0, 5000]).with(Tag::SERIES_SCALE, 0.0001);
    let model = model(&[channel(shared(1, 0)), channel(target), channel(shared(0, 0))]);
    assert_eq!(model.warnings(), []);
    let times: Vec<_> =
        channels(&model).iter().map(|channel| values(channel.x().values())).collect();
    assert_eq!(times, [[0.0, 0.5]; 3]);
}

#[test]
fn an_unreadable_series_is_left_out_and_the_others_keep_their_ids() {
    let guids = Vector::new(PhysicalType::Guid, vec![0; 16]).unwrap();
    for (method, instance, cause) in [
        (1, shared(0, 0), "only shares"),
        (1, shared(4, 0), "series 0 of channel 4"),
        (1, Collection::new(), "found neither"),
        (1, one(Tag::SERIES_VALUES, guids), "found GUID"),
        (3, stored(&[1]).with(Tag::SERIES_SCALE, DAY), "a real number as tagSeriesScale"),
        (4, stored(&[2, 5, 1]), "for 2 rates, found 2 numbers"),
        (4, stored(&[1, -5, 1]), "a number of points, found -5"),
        (4, stored(&[1.0, f64::NAN, 1.0]), "found NaN"),
    ] {
        let model = model(&[vec![(V::MIN, method, instance), (V::MAX, 1, stored(&[4]))]]);
        let [warning] = messages(model.warnings())[..] else { panic!("{:?}", model.warnings()) };
        assert!(
            warning.contains("tagOneSeriesInstance[0]: ") && warning.contains(cause),
            "{warning}"
        );
        assert_eq!(channels(&model).iter().map(|c| c.id()).collect::<Vec<_>>(), ["0/0/1"]);
    }
}

#[test]
fn series_of_one_channel_may_differ_in_length() {
    let series = |value_type, numbers: &[i32]| (value_type, 1, stored(numbers));
    let model =
        model(&[vec![series(V::TIME, &[0, 9]), series(V::MIN, &[1]), series(V::MAX, &[1, 2, 3])]]);
    let times: Vec<_> =
        channels(&model).iter().map(|channel| values(channel.x().values())).collect();
    assert_eq!(format!("{times:?}"), "[[0.0], [0.0, 9.0, NaN]]");
    assert!(model.warnings()[0].message().ends_with("only 2 of the 3 values have a time"));
}
