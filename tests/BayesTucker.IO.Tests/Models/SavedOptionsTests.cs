using System.Reflection;
using System.Text.Json.Nodes;
using BayesTucker.Fitting;
using BayesTucker.IO.Models;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.IO.Tests.Models;

/// <summary>Finds the options by reflection, so that one that is neither saved nor fingerprinted fails here.</summary>
public class SavedOptionsTests
{
    private static readonly int[] Shape = [4, 5, 6];

    private static readonly string[] OfTheMachine = ["Threads", "Backend", "MemoryLimit"];

    /// <summary>A model holds none of these. A blend saves its families' ids beside its options.</summary>
    private static readonly string[] NeverInAModel =
        ["Blocks", "Weights", "SparseWeights", "FixedFactors", "WarmStart", "Families"];

    private static readonly PropertyInfo[] Properties = [.. typeof(TuckerOptions)
        .GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
        .Where(property => property.CanWrite && !OfTheMachine.Contains(property.Name))];

    public static TheoryData<string> Compared => [.. Properties.Select(property => property.Name)];

    public static TheoryData<string> Saved => [.. Properties.Select(property => property.Name).Except(NeverInAModel)];

    [Theory]
    [MemberData(nameof(Compared))]
    public void Each_value_of_an_option_has_a_fingerprint_of_its_own(string name)
    {
        var texts = Variants(name).Append(new())
            .Select(options => OptionValues.Fingerprints(options).ToDictionary().GetValueOrDefault(name, ""));
        texts.Should().HaveCountGreaterThan(1).And.OnlyHaveUniqueItems();
    }

    [Theory]
    [MemberData(nameof(Saved))]
    public void Each_value_of_an_option_is_read_as_it_was_saved(string name)
    {
        foreach (var options in Variants(name))
        {
            var read = Read(OptionsEntry.Of(options).ToJsonString());
            OptionValues.Fingerprints(read).Should().Equal(OptionValues.Fingerprints(options));
        }
    }

    [Fact]
    public void The_keys_and_words_of_format_2_are_still_read_and_written()
    {
        const string Released = """
            {"smoothAuto":false,"smoothModes":[1,2],"auto":true,"prior":"Laplace","method":"Exact","laplaceEstimate":"Mode",
            "start":"Random","maxRank":[4],"rank":[2,0,3],"noiseHyperprior":{"shape":1,"rate":2},
            "coreHyperprior":{"shape":3,"rate":4},"sparsityHyperprior":{"shape":5,"rate":6},"tolerance":0.5,"maxIterations":7,
            "seed":8,"noise":"Slice, Robust","center":true,"standardize":1,"transform":"Log","nonNegative":false,
            "saturate":false,"uncompressedModes":[1],"isSmoothingGiven":true,"isNoiseGiven":false,"isTransformGiven":true}
            """;
        var written = OptionsEntry.Of(Read(Released));
        var changed = JsonNode.Parse(Released).AsObject().Where(pair => !JsonNode.DeepEquals(pair.Value, written[pair.Key]));
        changed.Select(pair => pair.Key).Should().BeEmpty();
    }

    [Fact]
    public void What_format_1_saved_counts_as_given_and_the_rest_keeps_its_default()
    {
        var read = Read("""{"smoothAuto":true,"noise":"Gaussian","maxIterations":null}""");
        (read.IsSmoothingGiven, read.IsNoiseGiven, read.IsTransformGiven).Should().Be((true, true, false));
        (read.Smoothing, read.MaxIterations, read.Saturate).Should().Be((Smoothing.Auto, 500, true));
    }

    [Theory]
    [InlineData("""{"smoothModes":[]}""")]
    [InlineData("""{"smoothAuto":false}""")]
    [InlineData("""{"smoothAuto":true,"prior":"Cauchy"}""")]
    [InlineData("""{"smoothAuto":true,"rank":[1,null,1]}""")]
    [InlineData("""{"smoothAuto":true,"coreHyperprior":{"shape":1}}""")]
    public void Options_that_no_fit_saves_are_refused(string json) =>
        FluentActions.Invoking(() => Read(json)).Should().Throw<TensorFormatException>().WithMessage("*list of options*");

    private static TuckerOptions Read(string json) => OptionsEntry.ToOptions(JsonNode.Parse(json).AsObject(), Shape);

    private static IEnumerable<TuckerOptions> Variants(string name)
    {
        var property = Properties.Single(property => property.Name == name);
        foreach (object value in Values(property.PropertyType).Except([property.GetValue(new TuckerOptions())]))
        {
            var options = new TuckerOptions();
            property.SetValue(options, value);
            yield return options;
        }
    }

    private static object[] Values(Type type) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        var t when t == typeof(NoiseModel) => [.. Enum.GetValues(t).Cast<object>(), NoiseModel.Slice | NoiseModel.Robust],
        { IsEnum: true } t => [.. Enum.GetValues(t).Cast<object>()],
        var t when t == typeof(bool) => [false, true],
        var t when t == typeof(int) => [1, 2],
        var t when t == typeof(double) => [0.1, Math.BitIncrement(0.1)],
        var t when t == typeof(IReadOnlyList<int>) => [.. Enumerable.Range(1, 2).Select(n => new[] { n })],
        var t when t == typeof(IReadOnlyList<ModelFamily>) => [ModelFamilies.Named("series"), ModelFamilies.Named("field")],
        var t when t == typeof(IReadOnlyList<ValueBounds>) =>
            [new ValueBounds[] { new(0, null) }, new ValueBounds[] { new(double.NegativeInfinity, 0.1, new(2, 1)) }],
        var t when t == typeof(IReadOnlyList<ChannelIndex>) =>
            [new ChannelIndex[] { new(2, 1) }, new ChannelIndex[] { new(1, 2) }],
        var t when t == typeof(GapLimit) => [new GapLimit(3), new GapLimit(3, 1), new GapLimit(3, 1, 0)],
        var t when t == typeof(TimeModes) => [new TimeModes(1), new TimeModes(1, 0)],
        var t when t == typeof(GammaPrior) => [new GammaPrior(1, 2), new GammaPrior(2, 1)],
        var t when t == typeof(Smoothing) => [Smoothing.Auto, Smoothing.Along(0, 2)],
        var t when t == typeof(BlockOptions) => [new BlockOptions { Size = [2] }, new BlockOptions { Overlap = [2] }],
        var t when t == typeof(DenseTensor) => [Wave(1), Wave(2)],
        var t when t == typeof(SparseTensor) => [SparseTensor.FromDense(Wave(1)), SparseTensor.FromDense(Wave(2))],
        var t when t == typeof(TuckerModel) => [Tucker.Decompose(Wave(1)), Tucker.Decompose(Wave(2))],
        var t when t == typeof(IReadOnlyList<Matrix<double>>) =>
            [.. Enumerable.Range(1, 2).Select(n => new[] { Matrix<double>.Build.Dense(4, 1, n), null, null })],
        _ => throw new NotSupportedException($"Give this test some values of {type}."),
    };

    private static DenseTensor Wave(int frequency) => DenseTensor.FromFunction(Shape, i => 2 + Math.Sin(frequency * i.Sum()));
}
