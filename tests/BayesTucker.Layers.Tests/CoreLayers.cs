namespace BayesTucker.Layers.Tests;

/// <summary>The layers of the core.</summary>
internal static class CoreLayers
{
    /// <summary>From the top down, as <see cref="Layering"/> explains.</summary>
    public static readonly string[][] Layers =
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

    /// <summary>Every layer reads the options, and they name what a caller hands over: a model, tensors and a back end.</summary>
    public static readonly Use[] Exceptions =
    [
        new("BayesTucker.TuckerOptions", "BayesTucker.TuckerModel"),
        new("BayesTucker.TuckerOptions", "BayesTucker.DenseTensor"),
        new("BayesTucker.TuckerOptions", "BayesTucker.SparseTensor"),
        new("BayesTucker.TuckerOptions", "BayesTucker.ComputeBackend"),
    ];
}
