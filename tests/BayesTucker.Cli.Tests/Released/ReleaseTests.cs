using System.Reflection;
using System.Text.RegularExpressions;

namespace BayesTucker.Cli.Tests.Released;

/// <summary>What worked with a release still works. BayesTucker.IO.Tests/Fixtures/released/make.py made the files.</summary>
public partial class ReleaseTests : ToolTests
{
    public static TheoryData<string> Models =>
        ["defaults", "complete-data", "auto", "auto-outages", "auto-two-models", "exact", "laplace-smooth-robust", "labelled"];

    public static TheoryData<string> Verbs => [.. Flags.Select(flag => flag[0]).Distinct()];

    // Each is a verb, a flag, and the words that the flag accepts.
    private static IEnumerable<string[]> Flags => File.ReadLines(Fixture("flags.txt")).Select(line => line.Split(' '));

    [Theory]
    [InlineData("BayesTucker")]
    [InlineData("BayesTucker.IO")]
    [InlineData("BayesTucker.Plots")]
    [InlineData("BayesTucker.Mpi")]
    public void Every_released_member_keeps_its_signature(string library)
    {
        var released = File.ReadLines(Fixture($"{library}.api.txt")).Skip(1).Select(line => Override().Replace(line, ""));
        string.Join('\n', released.Except(PublicApi.Of(Assembly.Load(library)))).Should().BeEmpty();
    }

    // The lists of members do not show these.
    [Theory]
    [InlineData(typeof(TuckerModel), typeof(TuckerTensor))]
    [InlineData(typeof(HooiResult), typeof(TuckerTensor))]
    [InlineData(typeof(TensorFormatException), typeof(IOException))]
    [InlineData(typeof(DiskTensor), typeof(IDisposable))]
    [InlineData(typeof(Mpi.MpiWorld), typeof(IDisposable))]
    public void A_released_type_keeps_its_base(Type type, Type expected) => type.Should().BeAssignableTo(expected);

    [Theory]
    [MemberData(nameof(Verbs))]
    public void Every_released_flag_is_in_the_help_with_its_choices(string verb)
    {
        string help = Succeed(verb == "bayestucker" ? "--help" : $"{verb} --help");
        help.Should().Contain(verb == "bayestucker" ? verb : $"bayestucker {verb} ");
        var offered = FlagInHelp().Matches(help)
            .SelectMany(line => line.Groups["names"].Value.Split(", ").Select(name => (name, words: line.Groups["words"].Value)))
            .ToDictionary(flag => flag.name, flag => flag.words.Split('|'));

        foreach (string[] flag in Flags.Where(flag => flag[0] == verb))
        {
            offered.Keys.Should().Contain(flag[1]);
            flag[2..].Except(offered[flag[1]]).Should().BeEmpty("{0} took these words", flag[1]);
        }
    }

    [Fact]
    public void The_one_flag_that_the_help_left_out_is_still_taken()
    {
        Succeed("decompose noisy.npy --denoise --out denoised.npy");
        RmsError(Read("denoised.npy"), Truth).Should().BeLessThan(NoiseStd / 2);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_tool_exports_from_a_released_model_what_the_release_did(string name)
    {
        File.Copy(Fixture($"{name}.npz"), At("model.npz"));
        Succeed("export model.npz --out mean.npy --std std.npy");
        ShouldBeAsExported(name, Read("mean.npy"), Read("std.npy"));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_library_opens_a_released_model_whole(string name)
    {
        var saved = ModelFile.Load(Fixture($"{name}.npz"));
        (saved.Blend is not null).Should().Be(name.StartsWith("auto", StringComparison.Ordinal));
        ShouldBeAsExported(
            name, saved.Blend?.Reconstruct() ?? saved.Model.Reconstruct(), saved.Blend?.PredictStd() ?? saved.Model.PredictStd());
    }

    [Fact]
    public void A_released_model_keeps_its_options_and_the_record_of_its_blend()
    {
        var options = ModelFile.Load(Fixture("laplace-smooth-robust.npz")).Model.Options;
        (options.Prior, options.Noise).Should().Be((SparsityPrior.Laplace, NoiseModel.Slice | NoiseModel.Robust));
        options.Smoothing.Modes.Should().Equal(1, 2);
        ModelFile.Load(Fixture("exact.npz")).Model.Options.Method.Should().Be(CompletionMethod.Exact);

        var blend = ModelFile.Load(Fixture("auto-two-models.npz")).Blend;
        blend.Models.Should().HaveCount(2);
        blend.Reasons.Should().NotBeEmpty();
        blend.Tests[0].Trials.Sum(trial => trial.Weight).Should().BeApproximately(1, 1e-9);
        ModelFile.Load(Fixture("auto-outages.npz")).Blend.Tests[1].FibreMode.Should().Be(2);
    }

    [Fact]
    public void A_released_model_of_a_table_keeps_its_labels()
    {
        var table = ModelFile.Load(Fixture("labelled.npz")).Description;
        table.Modes.Select(mode => mode.Name).Append(table.ValueName).Should().Equal("site", "day", "hour", "ppm");
        table.Modes[0].Labels.Should().Equal("Aachen", "Bern", "Genève", "Köln", "Zürich");
        (table.Modes[1].Labels[11], table.Modes[2].Labels[0]).Should().Be(("2024-03-12", "6"));
    }

    internal static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Released", name);

    private static void ShouldBeAsExported(string name, DenseTensor mean, DenseTensor std)
    {
        foreach (var (variable, actual) in new[] { ("mean", mean), ("std", std) })
        {
            var expected = TensorFile.Read(Fixture($"{name}.exported.npz"), new ReadOptions { Variable = variable }).Dense;
            actual.Shape.Should().Equal(expected.Shape);
            actual.ToArray().Should()
                .Equal(expected.ToArray(), (a, b) => Math.Abs(a - b) <= 1e-12, "the release gave this {0}", variable);
        }
    }

    [GeneratedRegex("^~?override ")]
    private static partial Regex Override();

    [GeneratedRegex(@"^ +(?<names>-[-\w?]+(, -[-\w?]+)*)( (?<words>\S+))?", RegexOptions.Multiline)]
    private static partial Regex FlagInHelp();
}
