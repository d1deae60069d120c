using BayesTucker.Fitting;
using BayesTucker.NewSamples;
using BayesTucker.Tensors;

namespace BayesTucker;

public sealed partial class TuckerModel
{
    /// <summary>
    /// Finds the scores of slices that the fit did not see, with the core and the other factors kept as they are.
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
        ArgumentNullException.ThrowIfNull(slices);
        Shapes.CheckMode(mode, Rank.Count);
        int[] shape = Sizes;
        var entries = ObservedEntries.Of(slices);
        if (entries.Order == shape.Length - 1)
        {
            var (sizes, indices) = (entries.Sizes, entries.IndexStorage);
            entries = new SparseTensor(
                [.. sizes[..mode], 1, .. sizes[mode..]], [.. indices[..mode], new int[entries.Count], .. indices[mode..]],
                entries.Storage);
        }

        if (entries.Order != shape.Length || shape.Where((size, n) => n != mode && size != entries.Sizes[n]).Any())
        {
            throw new ArgumentException(
                $"The new slices are {Shapes.Describe(slices.Sizes)} and the model is {Shapes.Describe(shape)}. " +
                $"They may differ only in mode {mode}.");
        }

        InputCheck.RefuseInfinity(entries.Values, entries.IndexOf);
        InputCheck.RefuseEmpty(entries.Count, entries.Sizes);
        return HasStructure
            ? Compute(workspace =>
                new Projector(new(Fitted with { Excluded = null }, Options), entries, mode, workspace).Run(cancellation))
            : throw new ArgumentException("The model found no structure, so there is nothing to project on.");
    }
}
