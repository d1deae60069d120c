using BayesTucker.Datasets;
using BayesTucker.Predictors;
using BayesTucker.Tensors;

namespace BayesTucker.Regression;

/// <summary>
/// The slices in which no standard has a reading, such as a dead wavelength. Nothing was learnt about them, so another sample's
/// readings there would only distort its scores.
/// </summary>
/// <param name="slices">Their numbers, for each mode after that of the samples.</param>
internal sealed class UnseenSlices(int[][] slices)
{
    public static UnseenSlices Of(DenseTensor standards)
    {
        bool[][] seen = [.. standards.Shape.Select(size => new bool[size])];
        new Cells(new Box(new int[seen.Length], [.. standards.Shape])).ForEach((e, at) =>
        {
            for (int n = 1; n < at.Length; n++)
            {
                seen[n][at[n]] |= !double.IsNaN(standards.Values[e]);
            }
        });
        return new([.. seen.Skip(1).Select(own => Enumerable.Range(0, own.Length).Where(i => !own[i]).ToArray())]);
    }

    public static UnseenSlices Read(NamedArrays arrays, int[] shape) => new([.. Enumerable.Range(1, shape.Length - 1)
        .Select(n => arrays.Has($"mode{n}") ? arrays.Integers($"mode{n}", null, 0, shape[n] - 1) : [])]);

    public void Write(NamedArrays arrays)
    {
        foreach (var (n, own) in slices.Index().Where(mode => mode.Item is not []))
        {
            arrays.Add($"mode{n + 1}", Array.ConvertAll(own, i => (double)i));
        }
    }

    /// <summary>The samples with gaps in these slices.</summary>
    public DenseTensor HideIn(DenseTensor samples) => Array.TrueForAll(slices, own => own is [])
        ? samples
        : DenseTensor.FromFunction([.. samples.Shape], at => Holds([.. at]) ? double.NaN : samples[at]);

    private bool Holds(int[] index) => slices.Where((own, n) => own.Contains(index[n + 1])).Any();
}
