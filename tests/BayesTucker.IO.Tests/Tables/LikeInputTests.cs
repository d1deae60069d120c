using System.Globalization;
using System.IO.Compression;

namespace BayesTucker.IO.Tests.Tables;

public class LikeInputTests : FileTests
{
    private const double Gap = double.NaN;
    private const string Log = "time,a,b\n2024-01-01,1.50,20\n2024-01-02,,30\n2024-01-03,+3.5,90\n";

    [Theory]
    [InlineData("x;1,25\ny;NA\nz;9,50", "x;1,25\ny;0,04\nz;9,50")]
    [InlineData("x,\"1,25\"\ny,\nz,\"9,50\"", "x,\"1,25\"\ny,\"0,04\"\nz,\"9,50\"")]
    [InlineData("x,100\ny,\nz,900", "x,100\ny,0\nz,900")]
    [InlineData("x,0\ny,\nz,0.1", "x,0\ny,0.04\nz,0.1")]
    [InlineData("x,1.25E-09\ny,\nz,2.50E+03", "x,1.25E-09\ny,4.12E-02\nz,2.50E+03")]
    [InlineData("x;   11.5;\ny;missing;\nz;-1119.5;", "x;   11.5;\ny;    0.0;\nz;-1119.5;")]
    [InlineData("x    11.5\ny     NaN\nz   -19.5", "x    11.5\ny     0.0\nz   -19.5")]
    [InlineData("\"x\nw\",1.25\n\ny,  \nz,9.50\n\x1A", "\"x\nw\",1.25\n\ny, 0.04\nz,9.50\n\x1A")]
    public void A_fill_is_spelt_as_its_column_is(string given, string expected) =>
        Rewritten(given, new(), (_, x) => double.IsNaN(x) ? 0.04123 : x).Should().Be(expected);

    [Fact]
    public void A_fill_is_never_rounded_to_the_code_of_a_gap() =>
        Rewritten("x,100\ny,0\nz,900", new() { Missing = 0 }, (_, x) => double.IsNaN(x) ? 0.04123 : x)
            .Should().Be("x,100\ny,0.04\nz,900");

    [Theory]
    [InlineData("time,a,dead\n2024-01-01,1,-99\n2024-01-02,-99,-99\n2024-01-03,90,-99\n", "2024-01-02,-99")]
    [InlineData("time,site,value\n2024-01-01,a,1\n2024-01-01,dead,-99\n2024-01-02,a,-99\n2024-01-03,a,90\n", "a,-99")]
    public void A_channel_with_no_reading_stays_unless_a_model_knows_it(string table, string gap)
    {
        var data = TensorFile.Read(Save("x.csv", table), new() { Missing = -99, Step = ReadOptions.AutoStep });
        var filled = Changed(data, (_, x) => double.IsNaN(x) ? 7 : x);

        TensorFile.WriteLikeInput(At("y.csv"), filled, data).Should().ContainMatch("*\"dead\" as they were*");
        File.ReadAllText(At("y.csv")).Should().Be(table.Replace(gap, gap[..^3] + "7", StringComparison.Ordinal));
        TensorFile.WriteLikeInput(At("y.csv"), filled, data, fillEmptyChannels: true);
        File.ReadAllText(At("y.csv")).Should().NotContain("-99");
    }

    [Theory]
    [InlineData("Date,Time,AMPM", "{0:yyyy-MM-dd},{0:hh:mm},{0:tt}")]
    [InlineData("Stamp,AMPM", "{0:yyyy-MM-dd h:mm},{0:tt}")]
    [InlineData("Year,Month,Day,Hour,AMPM", "{0:yyyy,M,d,h,tt}")]
    [InlineData("Date,Time", "{0:M/d/yy},{0:h:mm t}")]
    public void A_clock_of_twelve_hours_is_read_in_order_and_spelt_so_in_added_rows(string heading, string time)
    {
        string[] rows = [.. Enumerable.Range(0, 48).Select(k =>
            string.Format(CultureInfo.InvariantCulture, time, new DateTime(2024, 3, 14).AddHours(k)) + $",{k},{k}")];
        rows = heading == "Date,Time" ? Array.ConvertAll(rows, row => row.ToLowerInvariant()) : rows;

        Rewritten(
            string.Join('\n', [heading + ",a,b", .. rows.Except([rows[13], rows[24]])]), new() { Step = ReadOptions.AutoStep },
            (i, _) => i[0]).Should().Be(string.Join('\n', [heading + ",a,b", .. rows]));
    }

    [Fact]
    public void Each_column_keeps_its_own_decimal_mark() => Rewritten(
        "x;1,5;10.188\ny;;\nz;9,5;12.001", new() { DecimalMark = '.' }, (_, x) => double.IsNaN(x) ? 2.5 : x)
        .Should().Be("x;1,5;10.188\ny;2,5;2.500\nz;9,5;12.001");

    [Fact]
    public void A_reading_is_written_anew_only_if_its_value_differs() =>
        Rewritten(Log, new(), (_, x) => x switch { 20 => 21, 90 => Gap, _ => x })
            .Should().Be("time,a,b\n2024-01-01,1.50,21\n2024-01-02,,30\n2024-01-03,+3.5,\n");

    [Fact]
    public void Slices_that_were_left_out_stay_as_they_are() => Rewritten(
        Log, new() { Exclude = new Dictionary<string, IReadOnlyList<string>> { ["0"] = ["2024-01-01"], ["1"] = ["a"] } },
        (_, x) => x + 1)
        .Should().Be("time,a,b\n2024-01-01,1.50,20\n2024-01-02,,31\n2024-01-03,+3.5,91\n");

    [Fact]
    public void Readings_that_were_merged_stay_and_a_gap_among_them_is_filled() => Rewritten(
        Log + "2024-01-03,4.50,\n", new() { Step = ReadOptions.AutoStep, Repeats = Repeats.Mean }, (_, x) => x)
        .Should().Be(Log + "2024-01-03,4.50,90\n");

    [Theory]
    [InlineData("a 1,b 1,a 2,b 2,a 3,b 3")]
    [InlineData("b 1,b 2,b 3,a 1,a 2,a 3")]
    [InlineData("a 3,b 3,a 2,b 2,a 1,b 1")]
    public void An_absent_row_is_added_where_the_file_would_have_it(string order)
    {
        string[] rows = [.. order.Split(',').Select(key => $"{key[0]},0{key[2]}.05.2024,{key[2]}0,in {key[0]}")];
        foreach (string absent in rows[2..])
        {
            Rewritten(
                string.Join("\r\n", ["site,date,value,town", .. rows.Except([absent])]), new() { Step = ReadOptions.AutoStep },
                (i, _) => 10 * (i[1] + 1)).Should().Be(string.Join("\r\n", ["site,date,value,town", .. rows]));
        }
    }

    [Theory]
    [InlineData("date,hour", "2024-01-0{0},{1}")]
    [InlineData("date,time", "2024-01-0{0},{1:D2}:00")]
    [InlineData("Year,Month,Day,Hour,Minute", "2024,1,{0},{1},60")]
    public void An_added_row_ends_the_day_as_the_others_do(string heading, string time)
    {
        string[] rows =
            [.. Enumerable.Range(0, 72).Select(k => string.Format(null, time, 1 + (k / 24), 1 + (k % 24)) + $",{k},{k}")];

        Rewritten(
            string.Join('\n', [heading + ",a,b", .. rows.Except([rows[30], rows[47]])]), new() { Step = ReadOptions.AutoStep },
            (i, _) => i[0]).Should().Be(string.Join('\n', [heading + ",a,b", .. rows]));
    }

    [Fact]
    public void Data_that_was_aligned_with_a_model_goes_back_to_its_own_columns()
    {
        var model =
            new TensorData(DenseTensor.Wrap([0, 0, 0], 1, 3), [new("time", ["2023-01-01"]), new("mode1", ["b", "c", "a"])]);
        var aligned = TensorFile.Read(Save("x.csv", Log)).AlignedWith(model, free: 0);

        TensorFile.WriteLikeInput(At("y.csv"), Changed(aligned, (i, x) => double.IsNaN(x) ? 5 + i[1] : x), aligned);

        File.ReadAllText(At("y.csv")).Should().Be(Log.Replace(",,", ",7.00,"));
    }

    [Fact]
    public void A_file_may_grow_while_it_is_fitted_but_not_change()
    {
        var data = TensorFile.Read(Save("x.csv", Log));

        Save("x.csv", Log + "2024-01-04,1,2\n");
        TensorFile.WriteLikeInput(At("y.csv.gz"), data.ToDense(), data);
        Save("x.csv", Log.Replace("30", "31"));

        using var text = new StreamReader(new GZipStream(File.OpenRead(At("y.csv.gz")), CompressionMode.Decompress));
        text.ReadToEnd().Should().Be(Log);
        FluentActions.Invoking(() => TensorFile.WriteLikeInput(At("z.csv"), data.ToDense(), data))
            .Should().Throw<TensorFormatException>().WithMessage("*has changed*");
        File.Exists(At("z.csv")).Should().BeFalse();
    }

    [Theory]
    [InlineData("x.xlsx", "y.csv", "one text file")]
    [InlineData("x.npy", "y.csv", "one text file")]
    [InlineData("x.tns", "y.txt", "one text file")]
    [InlineData("x.csv", "y.xlsx", "another format")]
    public void What_is_no_table_of_text_is_refused_before_a_fit(string input, string output, string cause) => FluentActions
        .Invoking(() => TensorFile.CheckWritableLikeInput(At(output), TensorFile.Read(Save(input, Counting))))
        .Should().Throw<TensorFormatException>().WithMessage($"*{cause}*");

    private static DenseTensor Changed(TensorData data, Func<int[], double, double> change) =>
        DenseTensor.FromFunction([.. data.Shape], i => change([.. i], data.ToDense()[i]));

    private string Rewritten(string text, ReadOptions options, Func<int[], double, double> change)
    {
        var data = TensorFile.Read(Save("x.csv", text), options);
        TensorFile.WriteLikeInput(At("y.csv"), Changed(data, change), data);
        return File.ReadAllText(At("y.csv"));
    }
}
