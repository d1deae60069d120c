using BayesTucker.HoldOuts;
using BayesTucker.Kernels;

namespace BayesTucker;

/// <summary>
/// How the models that were proposed so far did on the hidden entries. An error is a root mean square in which each channel
/// counts in its own unit, and is meant to be compared with the others here.
/// </summary>
public abstract class TrialScores
{
    internal TrialScores()
    {
    }

    /// <summary>The error of the best blend of them.</summary>
    public double BlendError => Math.Sqrt(Loss.MeanSquare(Blend.Errors));

    /// <summary>The models, in the order in which they were proposed.</summary>
    public abstract IReadOnlyList<FittedModel> Models { get; }

    internal abstract TestSet Tests { get; }

    internal abstract TestLoss Loss { get; }

    /// <summary>The errors of the best blend.</summary>
    internal abstract TestErrors Blend { get; }

    /// <summary>A model's error. One that was not proposed is tested now, and stays out of the blend.</summary>
    /// <param name="model">A model of the data that the family was given.</param>
    public double ErrorOf(FittedModel model) => Math.Sqrt(LossOf(model));

    /// <summary>A model's mean share of the best blend, which is zero if it is not among the <see cref="Models"/>.</summary>
    /// <param name="model">The model.</param>
    public abstract double WeightOf(FittedModel model);

    /// <summary>Adds to the blend's <see cref="TuckerBlend.Reasons"/>, such as why a family proposed nothing.</summary>
    /// <param name="sentence">A whole sentence, fit to show to a user.</param>
    public abstract void Explain(string sentence);

    internal double LossOf(FittedModel model) => Loss.MeanSquare(ErrorsOf(model).Errors);

    /// <summary>A model's errors. Threads may ask for those of different models at once, each with its own workspace.</summary>
    internal abstract TestErrors ErrorsOf(FittedModel model, Workspace? workspace = null);
}
