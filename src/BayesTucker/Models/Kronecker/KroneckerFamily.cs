using BayesTucker.Analysis;
using MathNet.Numerics.Statistics;

namespace BayesTucker.FullRank;

/// <summary>The Tucker model at full rank, for tensors that have structure along every mode and no low rank.</summary>
internal sealed class KroneckerFamily : ModelFamily
{
    /// <summary>The sweeps after which the transforms are compared.</summary>
    private const int FirstSweeps = 3;

    /// <summary>
    /// A transform is tried on data that is more skewed than this. A root takes about as much skew out of counts.
    /// </summary>
    private const double Skewed = 0.5;

    /// <summary>A model whose squared error stays above this many times the blend's adds next to nothing to it.</summary>
    private const double Promising = 2;

    /// <summary>
    /// A run is expected to go on gaining at its present rate for this many times as long as that was measured over.
    /// </summary>
    private const double Outlook = 3;

    public static KroneckerFamily Instance { get; } = new();

    public override string Id => "kronecker";

    internal override bool CanLeaveOut => true;

    public override IEnumerable<FittedModel> Propose(TrainingData data, TrialScores soFar)
    {
        if (data.Shape.Count < 2 || data.Range.Least == data.Range.Most)
        {
            return [];
        }

        var folding = data.Readings is { } readings ? Folding.Of(readings, OrderedModes(data)) : null;
        string? obstacle = folding is null ? "it holds every cell, and the tensor is too large or too sparse for that"
            : !folding.HasRelatedMode ? $"every mode has over {Folding.LongestDense} indices and no order"
            : !data.HasGaps && 2 * soFar.Tests.Count > data.Readings!.Length ? "the data is too small to test it on"
            : null;
        if (obstacle is not null)
        {
            soFar.Explain($"The {Id} model was not tried, because {obstacle}.");
            return [];
        }

        return [Learn(data, folding!, soFar)];
    }

    public override FittedModel Load(ModelArchive archive) => KroneckerMember.Load(archive);

    private static IReadOnlyList<int> OrderedModes(TrainingData data) => data.HasGaps ? data.OrderedModes
        : [.. Arrangement.Orders(data.Readings!).Index().Where(mode => mode.Item.IsClear).Select(mode => mode.Index)];

    private static KroneckerMember Learn(TrainingData data, Folding folding, TrialScores soFar)
    {
        // The model has too many parameters to be judged on entries that it saw, so even complete data hides the test from it.
        var training = data.HasGaps ? data.Readings! : Without(data.Readings!, soFar.Tests.Entries);
        var trial = Begin(data.Options.Transform);
        foreach (var transform in IsSkewed(data) ? [ValueTransform.Sqrt, ValueTransform.Log] : Array.Empty<ValueTransform>())
        {
            if (Begin(transform) is var other && !(other.Loss < trial.Loss))
            {
                break;
            }

            trial = other;
        }

        double rivals = soFar.Models is [] ? double.PositiveInfinity : soFar.Loss.MeanSquare(soFar.Blend.Errors);
        while (!trial.IsDone && trial.Loss * Math.Pow(trial.Progress, Outlook) < Promising * rivals)
        {
            Sweep(trial);
        }

        var (state, schedule, _) = trial.Best;
        var whole =
            data.HasGaps ? trial.Data : new FoldedTensor(data.Readings!, trial.Data.Steps, folding, trial.Data.Normalisation);
        state = state with { Fill = whole.Carried(trial.Data, state.Fill) };
        return new KroneckerMember(KroneckerPosterior.Solve(whole, state, data.Options.Seed, data.Workspace), schedule);

        KroneckerTrial Begin(ValueTransform transform)
        {
            var folded = new FoldedTensor(training, KroneckerMember.Prepare(data, transform, data.ChannelMode), folding);
            var begun = new KroneckerTrial(folded, soFar, hasWhiteNoise: !data.HasGaps, data.Options.Seed, data.Workspace);
            while (begun.Sweeps < FirstSweeps)
            {
                Sweep(begun);
            }

            return begun;
        }

        void Sweep(KroneckerTrial running)
        {
            data.Progress?.Report(new FitProgress(0, FitStage.Neighbours, [], double.NaN, double.NaN));
            running.Sweep();
        }
    }

    private static DenseTensor Without(DenseTensor readings, SparseTensor entries)
    {
        double[] values = [.. readings.Storage];
        for (int e = 0; e < entries.Count; e++)
        {
            values[entries.PositionOf(e)] = double.NaN;
        }

        return new DenseTensor(values, [.. readings.Shape]);
    }

    /// <summary>The range of complete data is known only from a sample, so it gets no transform that was not asked for.</summary>
    private static bool IsSkewed(TrainingData data)
    {
        double unit = data.Range.Unit;
        return data is { HasGaps: true, Range.Least: >= 0, Options.IsTransformGiven: false }
            && data.Observed.Storage.Select(value => value / unit).Skewness() > Skewed;
    }
}
