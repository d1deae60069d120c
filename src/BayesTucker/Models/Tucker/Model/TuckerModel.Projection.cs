using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.NewSamples;

namespace BayesTucker;

public sealed partial class TuckerModel
{
    /// <summary>
    /// Finds the scores of slices that the fit did not see, with the core and the other factors kept as they are.
    /// <see cref="Tucker.Project"/> also calibrates their error bars.
    /// </summary>
    /// <param name="slices">
    /// The model's shape, but of any size in <paramref name="mode"/>; a single slice may leave that mode out. NaN marks a gap.
    /// </param>
    /// <param name="mode">The mode that the slices are new in, counted from 0.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The shape does not fit, an entry is infinite, or none is observed.</exception>
    public Projection Project(DenseTensor slices, int mode, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(slices);
        return Project(SparseTensor.FromDense(slices), mode, cancellation);
    }

    /// <summary>Finds the scores of new slices from the listed entries. All others are unknown.</summary>
    /// <inheritdoc cref="Project(DenseTensor, int, CancellationToken)"/>
    public Projection Project(SparseTensor slices, int mode, CancellationToken cancellation = default)
    {
        var entries = Projector.Checked(slices, Sizes, mode);
        var options = Options.ForNewSlices(mode);
        GivenBounds.Of(options)?.Check(Dataset.Of(entries));
        var unfilled = Predictor.Limits.ForNewSlices(entries, mode, options).Unfilled;
        var found = Projector.Project(this, entries, mode, cancellation);
        found = found with { Model = new TuckerModel(found.Model.Fitted with { Unfilled = unfilled }, options) };
        return new Projection(
            found, mode, () => new(entries, mode, Fitted.Record, options, Fitted.Preparation.Transform), _ => found.Model);
    }
}
