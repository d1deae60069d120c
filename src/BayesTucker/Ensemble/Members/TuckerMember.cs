using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Predictors;

namespace BayesTucker.Members;

/// <summary>A Tucker model as a member.</summary>
internal sealed record TuckerMember(TuckerModel Model) : Member
{
    public const string Word = "Tucker";

    public override string Kind => Word;

    public override string Name => NameOf(Model.Options);

    public override Predictor Predictor => Model.Predictor;

    public static string NameOf(TuckerOptions options) => Warning.List(
        (!options.Smoothing.Equals(Smoothing.None), "smooth"),
        (options.Transform == ValueTransform.Sqrt, "square roots"),
        (options.Transform == ValueTransform.Log, "logarithms"),
        (options.Standardize is not null, "standardised"),
        (options.Center, "centred"),
        (options.Noise.HasFlag(NoiseModel.Slice), "slice noise"),
        (options.Noise.HasFlag(NoiseModel.Robust), "robust noise")) is [_, ..] traits
        ? $"{Word} ({string.Join(", ", traits)})"
        : $"plain {Word}";

    public override BlendTrial Trial(double error, double weight) =>
        new(Model.Options.Noise, !Model.Options.Smoothing.Equals(Smoothing.None), error, weight) { Name = Name };

    public override TestErrors Test(TestSet tests, Workspace workspace) => TestErrors.Of(Model, tests);
}
