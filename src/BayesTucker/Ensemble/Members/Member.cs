using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Predictors;

namespace BayesTucker.Members;

/// <summary>One fitted model among those that a blend weighs.</summary>
internal abstract record Member
{
    /// <summary>The one word that names its kind in saved files.</summary>
    public abstract string Kind { get; }

    /// <summary>What users see it called. No two members of a blend have the same name.</summary>
    public virtual string Name => Kind;

    /// <summary>What it is, for a name that does not say.</summary>
    public virtual string? Description => null;

    public abstract Predictor Predictor { get; }

    public virtual BlendTrial Trial(double error, double weight) =>
        new(NoiseModel.Gaussian, false, error, weight) { Name = Name };

    /// <summary>Predicts entries that are gaps in the data that it has seen.</summary>
    public virtual TestErrors Test(TestSet tests, Workspace workspace) =>
        TestErrors.Of(Predictor.Moments(new Cells(tests.Entries), Uncertainty.Observation, workspace), tests);
}
