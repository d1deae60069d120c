using BayesTucker.IO.Metadata;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.IO.Tests;

public class SelectionTests : FileTests
{
    private static readonly TensorData Labelled = new(
        Counting, [new("sample", ["a", "b"]), new("nm", ["300", "350.5", "400"]), new("scan")]);

    [Fact]
    public void Keeping_some_slices_is_dropping_the_others_and_each_entry_stays_under_its_labels() =>
        ForAll(Gen.Select(Gen.Int[1, 4].Array[2, 4], Gen.Int.Positive, Gen.Bool), 60, drawn =>
        {
            var (shape, random) = (drawn.Item1, new Random(drawn.Item2));
            var x = DenseTensor.FromFunction(shape, _ => random.Next(4) == 0 ? double.NaN : random.NextDouble());
            ModeInfo[] modes =
                [.. shape.Select((size, n) => new ModeInfo($"m{n}", Enumerable.Range(0, size).Select(i => $"s{i}")))];
            var data = drawn.Item3 ? new TensorData(x, modes) : new TensorData(SparseTensor.FromDense(x), modes);
            int mode = random.Next(shape.Length);
            int[] kept = [.. Enumerable.Range(0, shape[mode]).Where(i => i == shape[mode] - 1 || random.Next(2) == 0)];
            string[] labels = [.. kept.Select(i => $"s{i}")];
            var expected = DenseTensor.FromFunction(
                [.. shape.Select((size, n) => n == mode ? kept.Length : size)],
                index => x[[.. index.Select((i, n) => n == mode ? kept[i] : i)]]);

            foreach (var cut in new[]
            {
                data.Select($"M{mode}", Enumerable.Reverse(labels)), data.Without($"{mode}", modes[mode].Labels.Except(labels)),
            })
            {
                ShouldHold(cut, expected);
                cut.Modes[mode].Labels.Should().Equal(labels);
                (cut.Dense is not null).Should().Be(drawn.Item3);
            }
        });

    [Theory]
    [InlineData("300,350.5,400", "320..400", "350.5,400")]
    [InlineData("400,350,300", "..360", "350,300")]
    [InlineData("300,350.5,400", "3.505e2", "350.5")]
    [InlineData("z,b,y,a", "B..a", "b,y,a")]
    [InlineData("z,b,y,a", "y..", "y,a")]
    [InlineData("a,b,a..b", "a..b", "a..b")]
    [InlineData("a,b,a", "a", "a,a")]
    [InlineData("2024-01-31T23:00,2024-02-01T00:00,2024-02-01T06:00", "2024-02-01", "2024-02-01T00:00,2024-02-01T06:00")]
    [InlineData("2023-12-31,2024-01-31,2024-02-29,2024-03-01", "2024..2024-02", "2024-01-31,2024-02-29")]
    public void An_item_is_a_label_or_a_range_of_numbers_of_times_or_of_places(string labels, string item, string expected)
    {
        var data = new TensorData(
            DenseTensor.FromFunction([labels.Split(',').Length, 2], i => i[0]), [new("row", labels.Split(',')), new("column")]);
        data.Select("row", [item]).Modes[0].Labels.Should().Equal(expected.Split(','));
    }

    [Fact]
    public void Slices_without_labels_keep_their_numbers_through_two_cuts()
    {
        var cut = Labelled.Without("scan", ["1"]).Without("scan", ["2"]);
        cut.Modes[2].Labels.Should().Equal("0", "3");
        cut.Dense[1, 2, 1].Should().Be(Counting[1, 2, 3]);
        new TensorData(DenseTensor.FromFunction([3, 4], i => i[1])).OnGridOf(cut).ToArray().Should().Equal(0, 3, 0, 3, 0, 3);
    }

    [Theory]
    [InlineData("time", "a", "There is no mode 'time'*sample, nm, scan*")]
    [InlineData("sample", "c", "\"c\" is not a label of sample, which runs from \"a\" to \"b\"*")]
    [InlineData("nm", "500..600", "\"500..600\" holds no label of nm*")]
    [InlineData("sample", "a..b", "*leaves no slice of sample*")]
    public void A_bad_selection_is_refused_in_its_own_words(string mode, string item, string message) =>
        Labelled.Invoking(data => data.Without(mode, [item])).Should().Throw<ArgumentException>().WithMessage(message);

    [Fact]
    public void A_mask_and_a_domain_of_the_whole_file_are_cut_with_it()
    {
        TensorFile.Write(At("x.npz"), Labelled);
        var data = TensorFile.Read(At("x.npz"), new()
        {
            Domain = Save("domain.npy", DenseTensor.FromFunction([3, 4], i => i is [2, 3] ? 0 : 1)),
            Mask = Save("mask.npy", DenseTensor.FromFunction([2, 3, 4], i => i is [0, 1, 0] ? 0 : 1)),
            Select = new Dictionary<string, IReadOnlyList<string>> { ["scan"] = ["0", "2..3"] },
            Exclude = new Dictionary<string, IReadOnlyList<string>> { ["nm"] = ["300"], ["2"] = ["1..2"] },
        });

        data.Dense.ToArray().Should().Equal(double.NaN, 7, 8, double.NaN, 16, 19, 20, double.NaN);
        data.Domain.ToArray().Should().Equal(1, 1, 1, 0, 1, 1, 1, 0);
    }

    [Fact]
    public void A_cropped_scan_keeps_its_voxels_in_place_and_one_with_holes_has_no_place()
    {
        var scan = TensorFile.Read(Fixture("scaled.nii"));
        TensorFile.Write(At("crop.nii"), scan.Select("1", ["1.."]));

        var moved = TensorFile.Read(At("crop.nii")).Geometry.Affine * Vector<double>.Build.Dense([1, 0, 2, 1]);

        (moved - (scan.Geometry.Affine * Vector<double>.Build.Dense([1, 1, 2, 1]))).L2Norm().Should().BeLessThan(1e-4);
        scan.Without("1", ["1"]).Geometry.Should().BeNull();
    }

    [Fact]
    public void A_cut_field_keeps_its_coordinates_with_their_attributes()
    {
        Dimension lat = new("lat", 3), lon = new("lon", 2);
        var grid = new Grid(new("sst", [lat, lon], []), [],
        [
            new(new("lat", [lat], [NetCdfAttribute.Of("units", "degrees_north")]), NetCdfValues.Of([35, 36, 37])),
            new(new("depth", [lon, lat], []), NetCdfValues.Of([1, 2, 3, 4, 5, 6])),
        ]);
        var field = new TensorData(
            DenseTensor.FromFunction([3, 2], i => i[0]),
            null,
            new() { Grid = grid, Modes = [new("lat", ["35", "36", "37"]), new("lon")] });

        TensorFile.Write(At("cut.nc"), field.Without("lat", ["36"]));

        TensorFile.Read(At("cut.nc"), new() { Variable = "depth" }).Dense.ToArray().Should().Equal(1, 3, 4, 6);
        TensorFile.Read(At("cut.nc"), new() { Variable = "sst" }).Annotations.Grid.Coordinates
            .Single(one => one.Header.Name == "lat").Header.Text("units").Should().Be("degrees_north");
    }

    [Fact]
    public void A_folded_table_is_written_with_the_right_times_after_a_cut()
    {
        string path = Save("log.csv", "time,a,b\n" + string.Concat(
            Enumerable.Range(0, 12).Select(k => $"2024-03-0{1 + (k / 4)} {6 * (k % 4):D2}:00,{k}.5,{k}.25\n")));
        var data = TensorFile.Read(path, new() { Fold = Period.Day });

        TensorFile.Write(At("days.csv"), data.Without("0", ["2024-03-02"]));
        TensorFile.Write(At("noon.csv"), data.Select("1", [data.Modes[1].Labels[2]]));

        File.ReadAllLines(At("days.csv")).Should().Equal(File.ReadAllLines(path).Where(line => !line.Contains("03-02")));
        File.ReadAllLines(At("noon.csv")).Skip(1).Should().HaveCount(6).And.OnlyContain(line => line.Contains("12:00"));
    }

    [Theory]
    [InlineData("x.npz")]
    [InlineData("x.mat")]
    public void Labels_can_be_an_array_in_the_same_file(string name)
    {
        var x = DenseTensor.FromFunction([2, 2, 3], i => i[0]);
        TensorFile.Write(At(name), new TensorData(x, [new("s", ["a", "b"]), new("t"), new("u")]));
        string array = TensorFile.List(At(name)).Single(one => one.Name.EndsWith("labels0", StringComparison.Ordinal)).Name;
        TensorData Read(string mode, string labels) =>
            TensorFile.Read(At(name), new() { LabelFiles = new Dictionary<string, string> { [mode] = labels } });

        Read("t", array).Modes[1].Labels.Should().Equal("a", "b");
        FluentActions.Invoking(() => Read("u", array))
            .Should().Throw<TensorFormatException>().WithMessage("*2 labels, but u has 3*");
        FluentActions.Invoking(() => Read("t", "absent")).Should().Throw<TensorFormatException>()
            .WithMessage($"*no file absent*{array}*");
    }

    [Fact]
    public void A_fit_takes_labelled_data_as_it_takes_its_tensor()
    {
        var x = DenseTensor.FromFunction([6, 7, 5], i => (i.Sum() * 7 % 5) == 0 ? double.NaN : Math.Sin(i.Sum()));
        var listed = SparseTensor.FromDense(x);
        Tucker.Complete(new TensorData(x)).LowerBound.Should().Be(Tucker.Complete(x).LowerBound);
        Tucker.Decompose(new TensorData(listed)).LowerBound.Should().Be(Tucker.Decompose(listed).LowerBound);
        Tucker.Fit(new TensorData(listed)).Predict(0, 0, 0).Should().Be(Tucker.Complete(listed).Predict(0, 0, 0));
    }
}
