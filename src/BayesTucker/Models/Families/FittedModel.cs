using BayesTucker.Families;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Predictors;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker;

/// <summary>
/// One fitted model of a <see cref="ModelFamily"/>, as a member of a blend. It must be immutable and safe to share between
/// threads.
/// </summary>
public abstract class FittedModel
{
    /// <summary>Starts a model of a tensor.</summary>
    /// <param name="family">The family that made it, and that can load it.</param>
    /// <param name="shape">The size of each mode.</param>
    protected FittedModel(ModelFamily family, IReadOnlyList<int> shape)
    {
        ArgumentNullException.ThrowIfNull(family);
        ArgumentNullException.ThrowIfNull(shape);
        (Family, Shape) = (family, new IndexList(Shapes.Multiway(Shapes.Validate([.. shape]))));
    }

    /// <summary>The family that made it.</summary>
    public ModelFamily Family { get; }

    /// <summary>The size of each mode.</summary>
    public IReadOnlyList<int> Shape { get; }

    /// <summary>What users see it called. Models of one family that are to be blended need different names.</summary>
    public virtual string Name => Family.Id;

    /// <summary>What it is, in words that can follow "The model is", if its name does not say.</summary>
    public virtual string? Description => null;

    /// <summary>What it learnt of how the indices of each mode vary together. Most models learn no such thing.</summary>
    public virtual IReadOnlyList<ModeStructure> ModeStructures => [];

    internal virtual Predictor Predictor => field ??= new FittedModelPredictor(this);

    /// <summary>The function of the values that it was fitted to.</summary>
    internal virtual ValueTransform Transform => ValueTransform.None;

    /// <summary>True if it is sound in any gap, so that it can fill those that could not be tested.</summary>
    internal virtual bool IsFallback => false;

    /// <summary>Writes the mean and the standard deviation of some cells, which may be gaps or readings.</summary>
    /// <param name="cells">The cells.</param>
    /// <param name="uncertainty">Whether the noise is included. The signal's deviation is below a reading's.</param>
    /// <param name="mean">Gets a finite number for each cell.</param>
    /// <param name="std">Gets one too. Its level need not be right, since the blend calibrates it.</param>
    public abstract void Predict(CellSet cells, Uncertainty uncertainty, Span<double> mean, Span<double> std);

    /// <summary>Writes one joint draw of some cells. Unless this is overridden, they are independent and Gaussian.</summary>
    /// <param name="cells">The cells.</param>
    /// <param name="uncertainty">Whether noise is added.</param>
    /// <param name="random">The only source of chance.</param>
    /// <param name="values">Gets a number for each cell.</param>
    public virtual void Draw(CellSet cells, Uncertainty uncertainty, Random random, Span<double> values)
    {
        double[] std = new double[values.Length];
        Predict(cells, uncertainty, values, std);
        for (int e = 0; e < std.Length; e++)
        {
            values[e] += std[e] * Normal.Sample(random, 0, 1);
        }
    }

    /// <summary>A model with the same settings, fitted to other data.</summary>
    /// <param name="data">The data: with other entries hidden, with none hidden, or grown by an update.</param>
    /// <param name="refit">How it relates to the data that this model saw.</param>
    public abstract FittedModel Refit(TrainingData data, Refitting refit);

    /// <summary>
    /// The same model for new slices of a mode, which learns nothing but what belongs to those slices. Null, which is the
    /// default, leaves the model out of a projection.
    /// </summary>
    /// <param name="slices">The new slices alone. The result has their shape.</param>
    /// <param name="mode">The mode that they are new in.</param>
    public virtual FittedModel? Extend(TrainingData slices, int mode) => null;

    /// <summary>Writes the arrays from which <see cref="ModelFamily.Load"/> restores the model exactly.</summary>
    /// <param name="archive">Gets the arrays.</param>
    public abstract void Save(ModelArchive archive);

    /// <summary>Why the model cannot be refitted to the data of an update, or null if it can.</summary>
    internal virtual string? Obstacle(TrainingData data, Refitting refit) =>
        Transform != ValueTransform.None && data.Range.Least < 0
            ? "The data has negative values now, which the chosen transform does not take."
            : null;

    /// <summary>Predicts entries that are gaps in the data that it has seen.</summary>
    internal virtual TestErrors Test(TestSet tests, Workspace workspace) =>
        TestErrors.Of(PredictorOf(tests.Entries.Sizes).Moments(new(tests.Entries), Uncertainty.Observation, workspace), tests);

    /// <summary>The predictor, once it is sure that the model has the shape of the data that it was given.</summary>
    internal Predictor PredictorOf(IReadOnlyList<int> shape) => Shape.SequenceEqual(shape) ? Predictor
        : throw new InvalidOperationException(
            $"The model {Name} is {Shapes.Describe([.. Shape])}, but its data is {Shapes.Describe([.. shape])}.");

    /// <summary>Predicts each of some entries that it has seen as if that one had been a gap.</summary>
    internal virtual TestErrors LeaveOut(TestSet tests, Workspace workspace) =>
        throw new NotSupportedException($"The model {Name} cannot leave entries out.");

    internal virtual BlendTrial Trial(double error, double weight) =>
        new(NoiseModel.Gaussian, false, error, weight) { Name = Name, Family = Family.Id };
}
