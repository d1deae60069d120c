namespace BayesTucker.Layers.Tests;

/// <summary>The layers of the core.</summary>
internal static class CoreLayers
{
    /// <summary>The folders of the families, none of which may use another.</summary>
    public static readonly string[] Families =
        ["Models/Tucker", "Models/Kronecker", "Models/Series", "Models/Field", "Models/Baselines"];

    /// <summary>From the top down, as <see cref="Layering"/> explains.</summary>
    public static readonly string[][] Layers =
    [
        ["Tucker", "Evaluation"],
        ["Jobs"],
        ["Ensemble"],
        Families,
        ["Models/Neighbours"],
        ["Models/Families"],
        ["Models/Predictors"],
        ["Data"],
        ["Tensors"],
        ["Numerics"],
        ["Options", "Results"],
    ];

    /// <summary>Every layer reads the options, and they name what a caller hands over.</summary>
    public static readonly Use[] Exceptions =
    [
        new("BayesTucker.TuckerOptions", "BayesTucker.TuckerModel"),
        new("BayesTucker.TuckerOptions", "BayesTucker.ModelFamily"),
        new("BayesTucker.TuckerOptions", "BayesTucker.DenseTensor"),
        new("BayesTucker.TuckerOptions", "BayesTucker.SparseTensor"),
        new("BayesTucker.TuckerOptions", "BayesTucker.ComputeBackend"),
    ];
}
