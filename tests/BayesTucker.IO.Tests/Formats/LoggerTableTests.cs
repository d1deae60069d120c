using System.IO.Compression;
using System.Numerics.Tensors;
using CsCheck;

namespace BayesTucker.IO.Tests.Formats;

public class LoggerTableTests : FileTests
{
    private const double Gap = double.NaN;

    private static readonly DateTime Start = new(2024, 2, 28, 0, 0, 0, DateTimeKind.Utc);
    private static readonly ReadOptions OnGrid = new() { Step = ReadOptions.AutoStep };

    [Theory]
    [InlineData("time,a,b", "{0:yyyy-MM-dd HH:mm:ss},{1},{2}")]
    [InlineData("Date;Time;a;b", "{0:dd.MM.yyyy};{0:HH.mm.ss};{1};{2}")]
    [InlineData("timestamp,a,b", "{3},{1},{2}")]
    [InlineData("time,sensor,value", "{0:s}Z,a,{1}\n{0:s}Z,b,{2}")]
    public void Shuffled_and_jittered_rows_fold_into_days_with_gaps_for_the_absent(string heading, string row) =>
        ForAll(Gen.Int, 10, seed =>
        {
            var random = new Random(seed);
            int[] hours = [.. Enumerable.Range(0, 72).Where(hour => hour is 0 or 71 || random.Next(10) > 0)];
            random.Shuffle(hours);
            var rows = hours.Select(hour => Start.AddHours(hour).AddSeconds(random.Next(20)))
                .Zip(hours, (time, hour) => string.Format(
                System.Globalization.CultureInfo.InvariantCulture, row, time, hour, -hour - 1,
                new DateTimeOffset(time).ToUnixTimeSeconds()));

            var data = TensorFile.Read(Save("log.csv", string.Join('\n', [heading, .. rows])), new() { Fold = Period.Day });

            var expected = DenseTensor.FromFunction([3, 24, 2], i => (24 * i[0]) + i[1] is var hour && hours.Contains(hour)
                ? (i[2] == 0 ? hour : -hour - 1) : Gap);
            ShouldHold(data, expected);
            data.Modes[0].Labels.Should().Equal("2024-02-28", "2024-02-29", "2024-03-01");
        });

    [Theory]
    [InlineData(Repeats.Mean, 3)]
    [InlineData(Repeats.First, 2)]
    public void A_repeated_time_needs_a_rule(Repeats rule, double value)
    {
        string path = Save(
            "log.csv",
            "time,a,b\n2024-10-27 01:00,1.5,1.5\n2024-10-27 02:00,2,2\n2024-10-27 02:00,4,4\n2024-10-27 03:00,5.5,5.5\n");

        ShouldRefuse(path, "Repeats", OnGrid);
        ShouldHold(
            TensorFile.Read(path, OnGrid with { Repeats = rule }), DenseTensor.Wrap([1.5, 1.5, value, value, 5.5, 5.5], 3, 2));
    }

    [Theory]
    [InlineData("a,b,time\n1.5,2.5,2024-03-01 00:00\n3.5,4.5,2024-03-01 01:00\n5.5,6.5,2024-03-01 02:00\n")]
    [InlineData("time,a,b,note\n2024-03-01 00:00,1.5,2.5,ok\n2024-03-01 01:00,3.5,4.5,ok\n2024-03-01 02:00,5.5,6.5,wet\n")]
    public void A_wide_table_may_have_its_time_last_or_a_column_of_remarks(string text) =>
        ShouldHold(TensorFile.Read(Save("log.csv", text), OnGrid), DenseTensor.Wrap([1.5, 2.5, 3.5, 4.5, 5.5, 6.5], 3, 2));

    [Fact]
    public void Offsets_tell_the_two_hours_of_a_clock_change_apart() => ShouldHold(
        TensorFile.Read(
            Save("log.csv", "time,a,b\n2024-10-27T02:00+01:00,3,3\n2024-10-27T02:00+02:00,2,2\n2024-10-27T01:00+02:00,1,1\n"),
            OnGrid),
        DenseTensor.Wrap([1, 1, 2, 2, 3, 3], 3, 2));

    [Fact]
    public void A_folded_table_is_written_back_in_its_own_layout_with_its_fills_marked()
    {
        string path = Save("log.csv", "time,a,b\n2024-03-01 22:00,1,-999\n2024-03-01 23:00,3,4\n2024-03-02 01:00,7,8\n");
        var data = TensorFile.Read(path, new() { Fold = Period.Day, MissingValues = [-999] });

        TensorFile.Write(At("filled.csv"), DenseTensor.FromFunction([2, 24, 2], i => (100 * i[1]) + i[2]), data.MarkingFilled());

        File.ReadAllLines(At("filled.csv")).Should().Equal(
            "time,a,b,a filled,b filled",
            "2024-03-01 22:00,2200,2201,0,1", "2024-03-01 23:00,2300,2301,0,0", "2024-03-02 00:00,0,1,1,1",
            "2024-03-02 01:00,100,101,0,0");
    }

    [Fact]
    public void A_heading_of_numbers_is_not_taken_for_data()
    {
        string path = Save(
            "ids.csv", "410233,410987,522104\n" + string.Concat(Enumerable.Range(0, 12).Select(i => $"{i}.5,4{i % 3}.1,6.25\n")));

        ShouldRefuse(path, "Header");
        TensorFile.Read(path, new() { Header = true }).Modes[1].Labels.Should().Equal("410233", "410987", "522104");
        TensorFile.Read(path, new() { Header = false }).Shape.Should().Equal(13, 3);
    }

    [Fact]
    public void Labels_stay_text_in_a_workbook()
    {
        var data =
            new TensorData(DenseTensor.Wrap([1, 2.5, Gap, 4], 2, 2), [new("site", ["=1+1", "007"]), new("gas", ["@a", "+b"])]);
        TensorFile.Write(At("table.xlsx"), data);

        var read = TensorFile.Read(At("table.xlsx"));
        read.ToDense()[read.IndexOf("=1+1", "+b")].Should().Be(2.5);
        read.Modes.SelectMany(mode => mode.Labels).Should().BeEquivalentTo("=1+1", "007", "@a", "+b");
        using var archive = ZipFile.OpenRead(At("table.xlsx"));
        using var sheet = new StreamReader(archive.GetEntry("xl/worksheets/sheet1.xml").Open());
        sheet.ReadToEnd().Should().NotContain("<f>");
    }

    [Fact]
    public void Arrays_tensors_and_records_of_a_program_become_tensors()
    {
        double[] expected = [1, 2, Gap, 4];
        (DateTime Time, string Sensor, double? Value)[] records =
            [(Start.AddHours(1), "b", 4), (Start, "a", 1), (Start, "b", 2), (Start.AddHours(1), "a", null)];

        DenseTensor.FromArray(new double?[,] { { 1, 2 }, { null, 4 } }).ToArray().Should().Equal(expected);
        DenseTensor.FromArray(new float[][] { [1, 2], [float.NaN, 4] }).ToArray().Should().Equal(expected);
        DenseTensor.FromTensor(Tensor.Create(expected, [2, 2])).ToArray().Should().Equal(expected);
        var data = TensorData.FromRecords(records, r => [r.Time, r.Sensor], r => r.Value);
        data.ToDense()[data.IndexOf(data.Modes[0].Labels[1], "b")].Should().Be(4);
        data.ToDense().ToArray().Should().BeEquivalentTo(expected);
    }
}
