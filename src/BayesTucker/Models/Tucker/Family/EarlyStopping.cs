using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker.TuckerTrials;

/// <summary>
/// Ends the rank search of a trial once more components would not help the blend. Each rise in rank costs more than all those
/// before it, so this is where an automatic fit saves most of its time.
/// </summary>
/// <param name="loss">The test's loss.</param>
/// <param name="rivals">The errors of the best blend without this trial.</param>
/// <param name="leader">The <see cref="History"/> of the best Tucker trial so far.</param>
internal sealed class EarlyStopping(TestLoss loss, double[] rivals, IReadOnlyList<double[]> leader)
{
    /// <summary>A rise in rank is followed by another if it took this share off the blend's squared error.</summary>
    private const double BlendGain = 0.01;

    /// <summary>Or if it took this share off the trial's own, at which rate the trial may yet catch up.</summary>
    private const double OwnGain = 1.0 / 3;

    private double _blended;

    /// <summary>The trial's errors before each rise in rank.</summary>
    public List<double[]> History { get; } = [];

    /// <summary>Whether the search should go on.</summary>
    /// <param name="rises">The rises in rank so far. A second search starts from 0 again.</param>
    /// <param name="errors">The trial's errors on the test.</param>
    public bool MayGrow(int rises, double[] errors)
    {
        double own = loss.MeanSquare(errors), blended = Blended(errors);
        History.RemoveRange(Math.Min(rises, History.Count), Math.Max(History.Count - rises, 0));
        bool grows = History is not [.., var last]
            || blended < (1 - BlendGain) * _blended
            || own < (1 - OwnGain) * loss.MeanSquare(last)
            || (rises + 1 < leader.Count && own < loss.MeanSquare(leader[rises]));
        History.Add(errors);
        _blended = blended;
        return grows;
    }

    /// <summary>The loss of the best average of the trial and its rivals.</summary>
    private double Blended(double[] errors)
    {
        double[] step = [.. errors.Zip(rivals, (own, other) => own - other)], blend = [.. rivals];
        double weight = -step.Select((change, e) => loss.Shares[e] * change * rivals[e]).Sum() / loss.MeanSquare(step);
        Elementwise.AddScaled(weight > 0 ? Math.Min(weight, 1) : 0, step, blend);
        return loss.MeanSquare(blend);
    }
}
