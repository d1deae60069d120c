using System.Globalization;
using System.Xml.Linq;
using BayesTucker.IO;
using BayesTucker.Plots.Charts;
using BayesTucker.Plots.Drawing;
using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using ScottPlot;
using ScottPlot.Plottables;
using static BayesTucker.Plots.Tests.Samples;

namespace BayesTucker.Plots.Tests;

public class ReadabilityTests
{
    private const int Hours = 400;

    private static readonly int[] Steps = [1, 7, 15, 60, 1440];

    private static readonly TensorData Logger = LoggerTable();

    private static readonly Lazy<TuckerBlend> LoggerBlend = new(() => Tucker.CompleteAuto(
        Logger.ToDense(), OneThread with { Families = ModelFamilies.Named("series"), Clean = true }));

    private static readonly Lazy<XDocument> LoggerPage =
        new(() => new TuckerReport(LoggerBlend.Value.Model, Logger) { Blend = LoggerBlend.Value }.Parse());

    /// <summary>Four maps of 40 × 24, of which the third is mostly under a cloud.</summary>
    private static readonly DenseTensor Grid = Waves(
        [4, 40, 24], (i, value) => i[1] is >= 10 and < 30 && i[2] < (i[0] == 2 ? 24 : 4) && i[1] != 20 ? double.NaN : value);

    private static readonly TuckerModel GridModel = Tucker.Complete(Grid, OneThread);

    [Theory]
    [InlineData(0.5, 39)]
    [InlineData(-0.5, 0)]
    public void A_map_has_north_at_the_top_and_longitude_across_even_if_latitude_is_longer(double step, int northernmost)
    {
        ModeInfo[] modes = [new("day"), new("Latitude", Numbers(40, 30, step)), new("lon", Numbers(24, -6, 0.25))];
        var report = new TuckerReport(GridModel, new TensorData(Grid, modes));
        using var panel = Drawn(report.PlotSlice(1, 2, [0, 0, 0]), 0);

        var page = report.Parse();

        page.Texts("h3").First(text => text.Contains(" by ")).Should().StartWith("Latitude by lon");
        page.Texts("h3").Should().Contain("Latitude by lon, at day = 2");
        page.Texts("h2").Should().NotContain("The longest gaps");
        panel.Plot.GetPlottables<Heatmap>().Single().Intensities[0, 7].Should().Be(Grid[0, northernmost, 7]);
        Ticks(panel, panel.Plot.Axes.Left).MinBy(tick => tick.Position).Label.Should().Be(modes[1].Labels[northernmost]);
    }

    [Fact]
    public void A_grid_without_names_is_not_unrolled_into_a_series_but_days_of_hours_are()
    {
        var noise = new Normal(0, 0.02, new Random(1));
        var days = DenseTensor.FromFunction([30, 24, 3], i => i[0] == 9 && i[2] == 1 && i[1] > 4 ? double.NaN
            : Math.Sin((Math.Tau * i[1] / 24) + i[2]) + Math.Sin(((24 * i[0]) + i[1]) / 50.0) + noise.Sample());

        GapChart.Draw(new Subject(GridModel, new TensorData(Grid), null)).Should().BeNull();
        GapChart.Draw(new Subject(Tucker.Complete(days, OneThread), new TensorData(days), null)).Texts()
            .Should().Contain("mode 2 = 1: 19 steps");
    }

    [Fact]
    public void Channels_in_other_units_each_fill_the_colour_scale()
    {
        double[] units = [1, 1e3, 1e-2, 30];
        var data = Waves([60, 5, 4], (i, value) => units[i[2]] * (value + 10));
        var model = Tucker.Decompose(data, OneThread with { Standardize = 2 });
        var report = new TuckerReport(model, new TensorData(data));
        using var panel = Drawn(report.PlotSlice(2, 0, [0, 1, 0]), 1);

        double[,] shown = panel.Plot.GetPlottables<Heatmap>().Single().Intensities;

        for (int channel = 0; channel < units.Length; channel++)
        {
            double[] fit = [.. Enumerable.Range(0, 60).Select(t => model.Predict(t, 1, channel).Mean)];
            shown[channel, 17].Should().BeApproximately((fit[17] - fit.Mean()) / fit.PopulationStandardDeviation(), 1e-6);
        }

        report.PlotSlice(2, 0).Texts().Should().Contain("Data, standardised");
        report.PlotSlice(1, 0).Texts().Should().Contain("Data", "one channel has one unit");
    }

    [Fact]
    public void Channels_of_one_size_keep_their_unit()
    {
        ModeInfo[] modes = [new("a"), new("b"), new("station", "ABCDEFGHI".Select(letter => $"{letter}"))];

        new TuckerReport(CubeModel, new TensorData(Cube, modes)).PlotSlice(2, 1).Texts().Should().Contain("Data");
    }

    [Fact]
    public void Dates_lie_level_and_never_run_into_each_other() =>
        Gen.Select(Gen.Int[2, 3000], Gen.Int[0, 4].Select(k => Steps[k]), Gen.Int[0, 1439], Gen.Int[360, 540])
            .Seeded().Sample(
                (count, minutes, start, width) =>
                {
                    string[] labels = Times(count, minutes, start);
                    using var panel = new Panel(width, 250);
                    panel.Across(new ModeAxis(0, "time", count, labels, 0), [.. Enumerable.Range(0, count)]);

                    var ticks = Ticks(panel, panel.Plot.Axes.Bottom);
                    double pixels = (width - 110.0) / count, needed = Typefaces.Width("2025-03-01", Typefaces.Own, 11);
                    panel.Plot.Axes.Bottom.TickLabelStyle.Rotation.Should().Be(0);
                    ticks.Length.Should().BeGreaterThan(1);
                    ticks.Should().OnlyContain(tick => labels[(int)tick.Position].StartsWith(tick.Label.Replace('\n', ' ')));
                    ticks.Zip(ticks.Skip(1), (a, b) => pixels * (b.Position - a.Position)).Min().Should().BeGreaterThan(needed);
                },
                iter: 60, threads: 1);

    [Fact]
    public void Ticks_fall_on_round_times_and_keep_apart_where_the_nights_are_left_out()
    {
        var openingHours = Times(72, 60, start: 0).Where((_, hour) => hour % 24 is >= 6 and <= 18);

        TimeLabels.Round(Times(100, 15, start: 45), 5).Should().Equal(21, 45, 69, 93);
        TimeLabels.Round(openingHours, 9).Should().Equal([6, 19, 32], "18:00 is next to 06:00, so only noon is left");
    }

    [Fact]
    public void A_name_is_not_written_over_another()
    {
        var scores = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build
            .DenseOfRowArrays([9, 1], [8.9, 1.01], [-1, -6], [0.1, 0.2], [0.2, 0.1]);
        var axis = new ModeAxis(0, "sample", 5, ["first", "its twin", "apart", "d", "e"], 0);

        ScoreChart.Draw(axis, scores).Parts.First().Texts().Should().Contain(["first", "apart"]).And.NotContain("its twin");
    }

    [Fact]
    public void Bad_readings_are_drawn_and_listed_and_do_not_set_a_scale()
    {
        var subject = new Subject(LoggerBlend.Value.Model, Logger, null) { Blend = LoggerBlend.Value };
        using var panel = Drawn(StretchChart.OfBadReadings(subject), 0);

        var arrows = panel.Plot.GetPlottables<Scatter>().Single(points => points.MarkerShape == MarkerShape.FilledTriangleUp);

        panel.Plot.Axes.Title.Label.Text.Should().Be("cond: 20 bad readings in a row");
        arrows.Data.GetScatterPoints().Should().HaveCount(20);
        panel.Plot.Axes.Left.Max.Should().BeLessThan(500);
        Slice.Of(subject, new Plane(1, 0, [0, 0])).Data.Should().NotContain(7999);
        LoggerPage.Value.Images().Should().Contain(image => image.Texts("text").Contains("cond: 20 bad readings in a row"));
        LoggerPage.Value.Descendants("table").Single(table => table.Texts("th").Contains("Fault")).Rows()[0]
            .Should().Equal("cond", "2025-03-09 08:00", "2025-03-10 03:00", "error code", "20", "7999", "7999");
    }

    [Fact]
    public void The_choice_is_a_list_and_each_test_is_a_table_with_no_figure_lost()
    {
        var section = LoggerPage.Value.Descendants("h2").Single(h => h.Value == "How the answer was chosen")
            .ElementsAfterSelf().TakeWhile(element => element.Name != "h2").ToArray();
        var tests = LoggerBlend.Value.Tests;

        section.SelectMany(element => element.Texts("li")).Should().ContainMatch("The series model is*")
            .And.NotContainMatch("*entries held out*").And.NotContainMatch("Such entries*");
        section.Where(element => element.Name == "p").Should().OnlyContain(p => p.Value.Length < 300);
        section.Where(element => element.Name == "table").Select(table => table.Rows().Length)
            .Should().Equal(tests.Select(test => test.Trials.Count + 1));
        string.Concat(section.Select(element => element.Value)).Should()
            .ContainAll(tests.SelectMany(test => new[] { Words.Percent(test.Coverage), Words.Number(test.IntervalScale) }));
    }

    /// <summary>Hourly readings in three units, with an outage of one channel and an error code in another.</summary>
    private static TensorData LoggerTable()
    {
        var noise = new Normal(0, 0.03, new Random(1));
        (double Level, double Swing)[] units = [(12, 3), (320, 40), (8, 0.2)];
        var values = DenseTensor.FromFunction([Hours, 3], i => i switch
        {
            [>= 200 and < 220, 1] => 7999,
            [>= 90 and < 100, 0] => double.NaN,
            _ => units[i[1]].Level + (units[i[1]].Swing * (Math.Sin((Math.Tau * i[0] / 24) + i[1]) + noise.Sample())),
        });
        return new TensorData(values, [new("time", Times(Hours, 60, 0)), new("column", ["temp", "cond", "ph"])]);
    }

    private static string[] Times(int count, int minutes, int start) => [.. Enumerable.Range(0, count).Select(k =>
        new DateTime(2025, 3, 1).AddMinutes(start + (k * minutes)).ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture))];

    private static IEnumerable<string> Numbers(int count, double first, double step) =>
        Enumerable.Range(0, count).Select(k => (first + (k * step)).ToString(CultureInfo.InvariantCulture));

    /// <summary>An axis has no ticks until it has been laid out.</summary>
    private static Tick[] Ticks(Panel panel, IAxis axis)
    {
        using var canvas = new SkiaSharp.SKNoDrawCanvas(540, 300);
        panel.Render(canvas);
        return axis.TickGenerator.Ticks;
    }

    private static Panel Drawn(Figure figure, int index)
    {
        var panel = new Panel(540, 300);
        figure.Panels[index](panel);
        return panel;
    }
}
