using System.Globalization;
using System.Xml.Linq;
using BayesTucker.IO;
using CsCheck;
using static BayesTucker.Plots.Tests.Samples;

namespace BayesTucker.Plots.Tests;

public class PageTests
{
    [Fact]
    public void What_the_model_at_full_rank_learnt_is_shown_by_label()
    {
        // The last person rates as the first does, and all else is chance.
        var random = new Random(1);
        double[] ratings = [.. Enumerable.Range(0, 5 * 120).Select(_ => random.NextDouble())];
        var data = DenseTensor.FromFunction([6, 10, 12], i =>
            random.Next(10) == 0 ? double.NaN : ratings[(i[0] % 5 * 120) + (i[1] * 12) + i[2]] + (0.05 * random.NextDouble()));
        var blend = Tucker.CompleteAuto(data, OneThread with { Families = ModelFamilies.Named("kronecker") });
        ModeInfo[] modes = [new("person", ["Ann", "Bo", "Cy", "Di", "Ed", "<Flo>"]), new("scale", null), new("show", null)];
        var report = new TuckerReport(blend.Model, new TensorData(data), modes) { Blend = blend };

        var pairs = report.Parse().Descendants("table").First(table => table.Texts("th")[0] == "The closest pairs").Rows();

        pairs[0][..2].Should().Equal("Ann", "<Flo>");
        double.Parse(pairs[0][2], CultureInfo.InvariantCulture).Should().BeGreaterThan(0.9);
        report.PlotCorrelations(0).Texts().Should().Contain(["Correlation", "Ann"]);
        new TuckerReport(CubeModel).Invoking(plain => plain.PlotCorrelations(0)).Should().Throw<InvalidOperationException>();
    }

    [Theory]
    [InlineData(new[] { 30, 40 }, 1)]
    [InlineData(new[] { 6, 40, 9 }, 2)]
    [InlineData(new[] { 5, 6, 7, 8 }, 2)]
    [InlineData(new[] { 4, 5, 4, 5, 4 }, 3)]
    public void Each_order_gets_its_rank_its_noise_and_a_figure_for_each_mode(int[] shape, int slices)
    {
        var data = Waves(shape);
        var model = Tucker.Complete(data, OneThread);

        var page = new TuckerReport(model, new TensorData(data)).Parse();

        page.Texts("dd")[1].Should().Be(string.Join(" × ", model.Rank));
        double.Parse(page.Texts("dd")[2], CultureInfo.InvariantCulture).Should().BeApproximately(0.02, 0.002);
        page.Warnings().Should().BeEmpty();
        page.Images()
            .Count(image => image.Texts("text").Any(text => text.StartsWith("Component 1", StringComparison.Ordinal)))
            .Should().Be(shape.Length);
        page.Images().Count(image => image.Texts("text").Contains("Data")).Should().BeInRange(slices, slices + 1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Noise_or_zeros_alone_get_a_warning_and_no_components(double level)
    {
        var random = new Random(3);
        var page = PageOf(DenseTensor.FromFunction([12, 12, 12], _ => level * (random.NextDouble() - 0.5)));

        page.Warnings().Should().ContainMatch("No structure*");
        page.Texts("h2").Should().NotContain("Components");
        page.Root.Element("body").Value.Should().NotContainAny("NaN", "Infinity", "∞");
    }

    [Fact]
    public void A_fit_that_was_cut_short_says_so()
    {
        PageOf(Cube, OneThread with { MaxIterations = 1 }).Warnings()
            .Should().ContainMatch("The fit stopped before it converged.*--max-iterations*");
        PageOf(Cube, OneThread with { MaxRank = [1, 1, 1] }).Warnings()
            .Should().ContainMatch("The rank reached its limit*--max-rank*");
    }

    [Fact]
    public void A_slice_that_was_never_observed_is_named() =>
        PageOf(Waves([6, 40, 9], (index, value) => index[1] == 17 ? double.NaN : value))
            .Warnings().Should().ContainMatch("Nothing was observed at mode 1 = 17.*");

    [Fact]
    public void Planted_outliers_head_the_table_from_dense_and_sparse_data()
    {
        var data = Waves(
            [6, 40, 9], (index, value) => index switch { [4, 31, 2] => value + 9, [1, 3, 8] => value - 5, _ => value });

        foreach (var source in new[] { new TensorData(data), new TensorData(SparseTensor.FromDense(data)) })
        {
            var page = new TuckerReport(CubeModel, source).Parse();
            page.Descendants("table").Last().Rows().Take(2).Select(row => string.Join(',', row[..3]))
                .Should().Equal("4,31,2", "1,3,8");
        }
    }

    [Fact]
    public void The_noisiest_slice_is_named_with_its_level()
    {
        var extra = new MathNet.Numerics.Distributions.Normal(0, 0.2, new Random(2));
        var data = Waves([12, 40, 9], (index, value) => index[0] == 4 ? value + extra.Sample() : value);

        string[] noisiest = PageOf(data, OneThread with { Noise = NoiseModel.Slice })
            .Descendants("table").Single(table => table.Value.Contains("Noisiest", StringComparison.Ordinal))
            .Rows()[0][3].Split(" at ");

        noisiest[1].Should().Be("4");
        double.Parse(noisiest[0], CultureInfo.InvariantCulture).Should().BeApproximately(0.2, 0.03);
    }

    [Fact]
    public void No_text_becomes_markup()
    {
        string[] pieces = ["<script>", "</p>", "\"", "'", "&amp;", "]]>", "\0", "\n", "日本", "😀", "\ud800", "µ", " ", "a"];
        var awkward = Gen.Int[0, pieces.Length - 1].Array[0, 12].Select(picks => string.Concat(picks.Select(k => pieces[k])));
        var data = new TensorData(Waves([6, 40, 9], (index, value) => index is [0, 0, 0] ? 50 : value));
        string[] Tags(string text)
        {
            ModeInfo[] modes = [.. Cube.Shape.Select(size => new ModeInfo(text, Enumerable.Repeat(text, size)))];
            var page = new TuckerReport(CubeModel, data, modes) { Title = text, Notes = ["a" + text] }.Parse();
            page.Images().Should().NotBeEmpty().And.OnlyContain(image => image.Texts("script").Length == 0);
            return [.. page.Descendants().Select(element => element.Name.LocalName + element.Attributes().Count())];
        }

        string[] plain = Tags("plain");
        awkward.Seeded().Sample(text => Tags(text).Should().Equal(plain), iter: 5, threads: 1);
        Tags("<b onclick=\"x\">&</b>\0\n日本😀\ud800]]>").Should().Equal(plain);
        Tags("").Should().Equal(plain);
    }

    [Fact]
    public void The_title_and_notes_come_back_as_written_and_nothing_is_fetched()
    {
        var page = new TuckerReport(CubeModel) { Title = "pH <7 & \"salt\"", Notes = ["Chose <robust> noise."] }.Parse();

        page.Texts("h1").Should().Equal("pH <7 & \"salt\"");
        page.Texts("p").Should().Contain("Chose <robust> noise.");
        page.Descendants().Attributes().Where(a => a.Name == "src" || a.Name == "href")
            .Should().OnlyContain(a => a.Value.StartsWith("data:"));
    }

    [Fact]
    public void The_words_and_numbers_are_the_same_in_every_culture()
    {
        var report = new TuckerReport(CubeModel, new TensorData(Cube));
        string[] Read() =>
            report.Parse() is var page ? [page.Root.Value, .. page.Images().SelectMany(image => image.Texts("text"))] : [];
        string[] before = Read();
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = culture;

        Read().Should().Equal(before);
    }

    [Theory]
    [InlineData(1e-150)]
    [InlineData(1e150)]
    public void Data_in_an_extreme_unit_gets_a_page(double unit)
    {
        var page = PageOf(Waves([6, 40, 9], (_, value) => unit * value));

        (double.Parse(page.Texts("dd")[2], CultureInfo.InvariantCulture) / unit).Should().BeApproximately(0.02, 0.002);
        page.Images().Should().OnlyContain(image => !image.ToString().Contains("NaN,"));
    }

    [Fact]
    public void A_cancelled_save_leaves_the_old_file()
    {
        string path = Path.GetTempFileName();
        File.WriteAllText(path, "old");
        var report = new TuckerReport(CubeModel);

        report.Invoking(r => r.Save(path, new CancellationToken(true))).Should().Throw<OperationCanceledException>();
        File.ReadAllText(path).Should().Be("old");
        report.Save(path);
        File.ReadAllText(path).Should().StartWith("<!DOCTYPE html>");
        File.Delete(path);
    }

    [Fact]
    public void Data_or_labels_of_another_shape_are_refused()
    {
        ModeInfo[] modes = [new("a", ["x"]), new("b"), new("c")];

        FluentActions.Invoking(() => new TuckerReport(CubeModel, new TensorData(Waves([6, 40, 8]))))
            .Should().Throw<ArgumentException>().WithMessage("*6 × 40 × 8*6 × 40 × 9*");
        FluentActions.Invoking(() => new TuckerReport(CubeModel, null, modes))
            .Should().Throw<ArgumentException>().WithMessage("*labels*");
    }
}
