using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>
/// The data y, divided by its scale, and its weights w. The inference sees them only through sums over entries,
/// so the entries may be dense or listed, in memory or on disk, and in one process or spread over many.
/// </summary>
internal interface IObservations
{
    int[] Shape { get; }

    /// <summary>The number of observed entries.</summary>
    long Count { get; }

    /// <summary>Their root mean square, in the caller's unit.</summary>
    double Scale { get; }

    /// <summary>Σ w y².</summary>
    double Energy { get; }

    /// <summary>ρ, the mean weight of a cell. An unobserved cell has weight zero.</summary>
    double Density { get; }

    /// <summary>cₙ for each mode: each slice's mean weight, divided by ρ.</summary>
    double[][] Coverage { get; }

    /// <summary>True if every cell has weight 1, so that all rows of a factor share their equations.</summary>
    bool IsComplete { get; }

    /// <summary>The weighted mean of the values, whose pattern the gaps would show. It is zero for complete data.</summary>
    double Level { get; }

    /// <summary>Products with the unfoldings, from which an HOSVD can be taken. Only a dense tensor has them.</summary>
    DenseProducts? Products { get; }

    /// <summary>The sums that exact expectations need. Complete data has none, as the separable ones are exact there.</summary>
    WeightSums? WeightSums { get; }

    /// <summary>(w ∘ y) ×ₙ Uₙᵀ, in scratch.</summary>
    TensorView Project(MatrixView[] factors);

    /// <summary>(w ∘ (G ×ₙ Uₙ − y)) ×ₙ Uₙᵀ, with y taken as zero unless <paramref name="lessData"/>.</summary>
    void Backproject(TensorView core, MatrixView[] factors, bool lessData, TensorView result);

    /// <summary>
    /// The normal equations of a factor's rows, in scratch, when the core and the other factors are at their means.
    /// </summary>
    RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors);

    /// <summary>Products with those equations, in scratch, or null unless a few of them cost less than the equations.</summary>
    RowProducts? RowProducts(int mode, TensorView core, MatrixView[] factors) => null;

    /// <summary>What the model leaves of the data, as seen from outside the span of one mode's factor.</summary>
    IResidual Residual(int mode, TensorView core, MatrixView[] factors);
}

/// <summary>Products with a tensor's stored numbers, which are not divided by the scale, and their sum of squares.</summary>
internal sealed record DenseProducts(SlabProducts Slabs, double SumOfSquares);

/// <summary>The Gram matrix of a residual's unfolding, known by its products.</summary>
internal interface IResidual
{
    /// <summary>The residual's sum of squares.</summary>
    double Energy { get; }

    /// <summary>The share of the cells that is observed, or that would blur a signal as much as the uneven weights do.</summary>
    double ObservedShare { get; }

    /// <summary>
    /// <see cref="GramTimes"/> with a random sign on each entry, which leaves noise of the same sizes. It may be null.
    /// </summary>
    Action<MatrixView, MatrixView>? RandomisedGramTimes { get; }

    /// <summary>Sets y to the Gram matrix times x.</summary>
    void GramTimes(MatrixView x, MatrixView y);

    /// <summary>True if the entries' sizes are spread like those of Gaussian noise, and not owed to a few large ones.</summary>
    bool HasLightTails();
}
