using Mono.Cecil;

namespace BayesTucker.Layers.Tests;

public class LayerTests
{
    /// <summary>From the top down. A part may use those on its own line and on the lines below.</summary>
    private static readonly string[][] Layers =
    [
        ["Tucker", "Evaluation"],
        ["Blocks", "Updating"],
        ["Auto", "TuckerBlend", "Unmixing"],
        ["HoldOuts", "Neighbours"],
        ["TuckerModel", "ITensorEstimate", "Fitting", "NewSamples"],
        ["Search"],
        ["Inference"],
        ["Predictors"],
        ["Posteriors"],
        ["Preparing"],
        ["Datasets", "TensorSource"],
        ["Observations"],
        ["Classic", "Solvers"],
        ["Tensors"],
        ["Kernels"],
        ["Distributions", "Options", "Results", "TuckerOptions"],
    ];

    private static readonly Dictionary<string, string> PartOf = CompiledCode.PartsOfTheCore();

    private static readonly TypeDefinition[] Types =
    [
        .. CompiledCode.Load("BayesTucker").Types
            .Where(type => type.Namespace.StartsWith("BayesTucker", StringComparison.Ordinal)),
    ];

    private static readonly (string User, string Used)[] Uses =
    [
        .. from type in Types
           from used in CompiledCode.Uses(type)
           where PartOf.ContainsKey(used)
           select (CompiledCode.Name(type), used),
    ];

    [Fact]
    public void Every_type_of_the_core_is_in_a_layer()
    {
        Types.Select(CompiledCode.Name).Distinct().Should().BeEquivalentTo(PartOf.Keys);
        PartOf.Values.Distinct().Should().BeSubsetOf(Layers.SelectMany(parts => parts));
    }

    [Fact]
    public void No_layer_uses_one_above_it()
    {
        static int Depth(string type) => Array.FindIndex(Layers, parts => parts.Contains(PartOf[type]));

        // Every layer reads the options, and they name what a caller hands over: a model, tensors and a back end.
        string[] handedOver = ["TuckerModel", "DenseTensor", "SparseTensor", "ComputeBackend"];
        var allowed = handedOver.Select(type => ("BayesTucker.TuckerOptions", $"BayesTucker.{type}"));
        string.Join('\n', Uses.Where(use => Depth(use.Used) < Depth(use.User)).Except(allowed)).Should().BeEmpty();
    }

    [Fact]
    public void Uses_are_seen_in_bodies_base_types_and_generic_arguments() =>
        Uses.Should().Contain(
        [
            ("BayesTucker.Tucker", "BayesTucker.Fitting.FitRun"),
            ("BayesTucker.TuckerModel", "BayesTucker.TuckerTensor"),
            ("BayesTucker.Tucker", "BayesTucker.FitProgress"),
        ]);

    [Theory]
    [InlineData("BayesTucker", "MathNet.Numerics System.Numerics.Tensors")]
    [InlineData("BayesTucker.IO",
        "BayesTucker PureHDF System.IO.Hashing "
        + "BitMiracle.LibTiff.NET SixLabors.ImageSharp ExcelDataReader SpreadCheetah")]
    [InlineData("BayesTucker.Plots", "BayesTucker BayesTucker.IO ScottPlot SkiaSharp")]
    [InlineData("BayesTucker.Mpi", "BayesTucker BayesTucker.IO")]
    public void A_library_references_only_what_lies_below_it(string project, string allowed)
    {
        string runtime = Path.GetDirectoryName(typeof(object).Assembly.Location);
        CompiledCode.Load(project).AssemblyReferences
            .Select(reference => reference.Name)
            .Where(name => !File.Exists(Path.Combine(runtime, $"{name}.dll")))
            .Should().BeSubsetOf([.. allowed.Split(' '), "MathNet.Numerics", "System.Numerics.Tensors"]);
    }

    [Theory]
    [InlineData("BayesTucker")]
    [InlineData("BayesTucker.IO")]
    [InlineData("BayesTucker.Plots")]
    [InlineData("BayesTucker.Mpi")]
    public void A_library_prints_nothing(string project) =>
        CompiledCode.Load(project).GetTypeReferences().Select(type => type.FullName).Should().NotContain("System.Console");
}
