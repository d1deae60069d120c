using BayesTucker.Inference;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.Fitting;

/// <summary>
/// Reverses the order of the modes. A column-major file is a row-major one of the reversed shape, and only in that shape
/// is a slab one run of bytes. So such a file is fitted reversed, and its model is turned back.
/// </summary>
internal static class Reversal
{
    public static T[] Reversed<T>(this IEnumerable<T> items) => [.. items.Reverse()];

    public static FitSettings Reversed(this FitSettings settings) => settings with
    {
        Modes = settings.Modes.Reversed(),
        StartingPoint = settings.StartingPoint is not { } start ? null : start with
        {
            Core = start.Core.Reversed(),
            Factors = start.Factors.Reversed(),
            Precisions = start.Precisions?.Reversed(),
            Smoothness = start.Smoothness?.Reversed(),
        },
    };

    /// <summary>The posterior must be that of complete data, whose core has a Kronecker covariance.</summary>
    public static Fitted Reversed(this Fitted fitted)
    {
        var covariance = (KroneckerCovariance)fitted.CoreCovariance;
        return fitted with
        {
            Core = fitted.Core.Reversed(),
            CoreCovariance = new KroneckerCovariance(covariance.Bases.Reversed(), covariance.Weights.Reversed()),
            Modes = fitted.Modes.Reversed(),
            Summary = fitted.Summary with { History = Array.ConvertAll(fitted.Summary.History, Reversed) },
        };
    }

    public static FitProgress Reversed(this FitProgress sweep) => sweep with { Rank = new IndexList(sweep.Rank.Reversed()) };

    private static TensorView Reversed(this TensorView tensor)
    {
        var reversed = new TensorView(tensor.Shape.ToArray().Reversed());
        Transposition.Reverse(tensor.Span, tensor.Shape, reversed.Span);
        return reversed;
    }
}
