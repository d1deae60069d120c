using BayesTucker.IO;
using BayesTucker.Plots.Charts;
using BayesTucker.Plots.Drawing;
using CsCheck;
using ScottPlot.Plottables;
using SkiaSharp;
using static BayesTucker.Plots.Tests.Samples;

namespace BayesTucker.Plots.Tests;

public class FigureTests
{
    private static readonly TuckerReport Report = new(CubeModel, new TensorData(Cube));

    [Fact]
    public void A_band_holds_95_percent_of_the_posterior()
    {
        using var panel = new Panel(300, 200);
        Report.PlotFactors(0, first: 1).Panels.Single()(panel);

        var bar = panel.Plot.GetPlottables<LinePlot>().ElementAt(3);
        var posterior = new MathNet.Numerics.Distributions.Normal(
            CubeModel.Factors[0][3, 1], Math.Sqrt(CubeModel.FactorCovariance(0, 3)[1, 1]));
        posterior.CumulativeDistribution(bar.Start.Y).Should().BeApproximately(0.025, 1e-6);
        posterior.CumulativeDistribution(bar.End.Y).Should().BeApproximately(0.975, 1e-6);
    }

    [Fact]
    public void A_completion_shows_the_data_the_fit_and_its_uncertainty()
    {
        double Cell(Action<Panel> draw)
        {
            using var panel = new Panel(300, 200);
            draw(panel);
            return panel.Plot.GetPlottables<Heatmap>().Single().Intensities[1, 2];
        }

        var (mean, std) = CubeModel.Predict([[1, 2, 0]], Uncertainty.Signal)[0];
        Report.PlotCompletion(0, 1, through: [0, 0, 0]).Panels.Select(Cell)
            .Should().Equal([Cube[1, 2, 0], mean, std], (drawn, due) => drawn.Equals(due) || Math.Abs(drawn - due) < 1e-9);
    }

    [Fact]
    public void A_long_mode_is_drawn_with_few_points_and_keeps_its_extremes() =>
        Gen.Select(Gen.Int[2, 100_000], Gen.Int).Seeded().Sample(
            (length, seed) =>
            {
                var random = new Random(seed);
                double[] x = [.. Enumerable.Range(0, length).Select(i => (double)i)];
                double[] y = Array.ConvertAll(x, _ => random.NextDouble());
                var outline = Profile.Outline(x, y, y);
                outline.Length.Should().BeLessThanOrEqualTo(2 * Profile.MostSteps);
                outline.Should().Contain(new ScottPlot.Coordinates(Array.IndexOf(y, y.Max()), y.Max()));
                outline.Should().Contain(new ScottPlot.Coordinates(Array.IndexOf(y, y.Min()), y.Min()));
            },
            iter: 20, threads: 1);

    [Fact]
    public void Ticks_lie_inside_the_axis_and_read_as_their_values() =>
        Gen.Select(Gen.Double[-1, 1], Gen.Double[-12, 1], Gen.Int[-200, 200]).Seeded().Sample(
            (start, spread, exponent) =>
            {
                double unit = Math.Pow(10, exponent);
                var range = Interval.Around([unit * start, unit * (start + Math.Pow(10, spread))]);
                var ticks = range.Ticks(6);
                ticks.Length.Should().BeInRange(2, 7);
                foreach (var (at, label) in ticks)
                {
                    at.Should().BeInRange(range.Padded(1e-5).Low, range.Padded(1e-5).High);
                    double.Parse(label, System.Globalization.CultureInfo.InvariantCulture)
                        .Should().BeApproximately(at, 1e-5 * range.Length);
                }
            },
            iter: 500, threads: 1);

    [Theory]
    [InlineData(1, "100%")]
    [InlineData(0.99973, "99.97%")]
    [InlineData(0.9999999, "over 99.999%")]
    [InlineData(0.4567, "45.7%")]
    [InlineData(0.000123, "0.012%")]
    [InlineData(1e-9, "under 0.001%")]
    public void A_share_never_rounds_to_all_or_nothing(double share, string text) => Words.Percent(share).Should().Be(text);

    [Fact]
    public void Names_and_labels_stand_on_the_axes()
    {
        string[] labels = ["α-Glc", "Сахар", "5 µM", "a<b", "Müller", "x&y"];
        ModeInfo[] modes =
            [new("sample", labels), new("nm", Enumerable.Range(0, 40).Select(i => $"{300 + (5 * i)}")), new("day")];
        var report = new TuckerReport(CubeModel, modes: modes);

        report.PlotFactors(0).Texts().Should().Contain([.. labels, "sample"]);
        report.PlotFactors(1).Texts().Should().Contain(["400", "nm"]);
        report.PlotSlice(0, 2).Texts().Should().Contain([.. labels, "day"]);
        report.PlotConvergence().Texts().Should().Contain(["sample", "nm", "day"]);
    }

    [Fact]
    public void A_figure_is_drawn_once() =>
        Report.PlotFactors(0).Texts().Should().ContainSingle(text => text.StartsWith("Component 0"));

    [Fact]
    public void What_no_font_can_draw_gives_way_to_numbers()
    {
        const string Unassigned = "\U000E0FFF";
        ModeInfo[] modes = [new(Unassigned, Enumerable.Repeat(Unassigned, 6)), new("b"), new("c")];

        new TuckerReport(CubeModel, modes: modes).PlotFactors(0).Texts().Should().Contain(["mode 0", "4", "5"]);
    }

    [Fact]
    public void The_first_row_of_a_map_is_drawn_at_the_top()
    {
        double[,] values = { { 1, 0 }, { 0, 0 } };
        var axis = new ModeAxis(0, "m", 2, null, 0);
        void Draw(Panel panel)
        {
            panel.Map(values, Hues.Signed, new Interval(-1, 1));
            panel.Across(axis, [0, 1]);
            panel.Down(axis, [0, 1]);
        }

        using var image = SKBitmap.Decode(new Figure([Draw], 1, 400, 300).ToPng());

        image.GetPixel(220, 150).Should().Be(Hues.Signed.GetColor(1).ToSKColor());
        image.GetPixel(220, 400).Blue.Should().BeGreaterThan(240);
    }

    [Fact]
    public void The_file_name_decides_the_format()
    {
        var folder = Directory.CreateTempSubdirectory();
        string In(string name) => Path.Combine(folder.FullName, name);
        var figure = Report.PlotShares();

        figure.Save(In("a.PNG"));
        figure.Save(In("a.svg"));

        SKBitmap.DecodeBounds(In("a.PNG")).Width.Should().Be(2160);
        System.Xml.Linq.XElement.Load(In("a.svg")).Name.LocalName.Should().Be("svg");
        figure.Invoking(f => f.Save(In("a.jpg"))).Should().Throw<ArgumentException>().WithMessage("*.png or .svg*");
        folder.GetFiles().Should().HaveCount(2);
        folder.Delete(recursive: true);
    }

    [Fact]
    public void A_mode_component_or_entry_that_does_not_exist_is_refused()
    {
        Report.Invoking(r => r.PlotFactors(3)).Should().Throw<ArgumentOutOfRangeException>().WithMessage("*0 to 2*");
        Report.Invoking(r => r.PlotFactors(0, first: 2)).Should().Throw<ArgumentOutOfRangeException>();
        Report.Invoking(r => r.PlotSlice(1, 1)).Should().Throw<ArgumentException>().WithMessage("*two different*");
        Report.Invoking(r => r.PlotSlice(0, 1, [0, 0, 9])).Should().Throw<ArgumentException>().WithMessage("(0, 0, 9)*");
    }
}
