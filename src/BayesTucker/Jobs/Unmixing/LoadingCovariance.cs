using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>
/// The Gauss–Newton variance of every loading, with the spectra kept at unit length, in time linear in each mode's size.
/// </summary>
/// <remarks>
/// A loading's error has two parts. The first is its own row's noise, σ²Γᵢ⁻¹. The second is mixing: a little of component p
/// moves into component r in one mode, and the other modes make up for it. With Z for those directions, H for the
/// Gauss–Newton matrix and D for its blocks Γᵢ, the covariance is σ²(D⁻¹ + Z((ZᵀHZ)⁻¹ − (ZᵀDZ)⁻¹)Zᵀ). For complete data
/// this is exact, since the modes are coupled through Z alone. With gaps it leaves out a weak coupling outside Z.
/// </remarks>
/// <param name="Mixing">For each component, the covariance of the shares of the others in it. The blocks are stacked.</param>
/// <param name="PriorVariance">Bounds the variance of a loading on which the data is silent.</param>
internal sealed record LoadingCovariance(MatrixView Mixing, double PriorVariance)
{
    // 128 MB. Beyond it, which takes five modes or so, the mixing is found as if the gaps were spread evenly.
    private const double MostMoments = 1 << 24;

    /// <summary>The covariance of each mode, for loadings by convention.</summary>
    public static LoadingCovariance[] Of(Workspace workspace, Measurements data, MatrixView[] loadings, double noise)
    {
        using var scope = workspace.Scope();
        int count = loadings[0].Rows, block = count * count;

        // No entry of a unit spectrum passes 1, and no amount the length of the data.
        double[] priors = [data.Energy, .. loadings.Skip(1).Select(_ => 1.0)];
        var grams = Array.ConvertAll(loadings, mode => workspace.Multiply(mode, mode.T));
        var curvature = Curvature(workspace, data, loadings, grams);
        var pinned = workspace.Identity(curvature.Rows);
        for (int n = 0; n < loadings.Length; n++)
        {
            for (int r = 0; r < count; r++)
            {
                int corner = (n * block) + (r * count);
                for (int p = 0; p < count; p++)
                {
                    Elementwise.AddScaled(noise / priors[n], grams[n].Row(p), curvature.Row(corner + p).Slice(corner, count));

                    // A spectrum keeps its length if it gives up as much of itself as it gains along itself.
                    pinned[corner + r, corner + p] = n == 0 ? pinned[corner + r, corner + p] : p == r ? 0 : -grams[n][r, p];
                }
            }
        }

        var inverse = JitteredCholesky.InvertGram(workspace, workspace.Multiply(pinned.T, workspace.Multiply(curvature, pinned)));
        var coupled = workspace.Multiply(pinned, workspace.Multiply(inverse, pinned.T));
        return [.. priors.Select((prior, n) =>
        {
            var alone = JitteredCholesky.InvertGram(workspace, workspace.Copy(Block(curvature, n, block)));
            var excess = workspace.Copy(Block(coupled, n, block));
            Elementwise.AddScaled(-1, alone.Span, excess.Span);
            Elementwise.Scale(noise, excess.Span);
            var mixing = new MatrixView(block, count);
            for (int r = 0; r < count; r++)
            {
                Block(excess, r, count).CopyTo(mixing.RowRange(r * count, count));
            }

            return new LoadingCovariance(mixing, prior);
        })];
    }

    /// <summary>The standard deviation of each amount, given each sample's noise variance.</summary>
    public MatrixView AmountStd(Workspace workspace, NormalEquations equations, MatrixView amounts, Func<int, double> noiseAt)
    {
        using var scope = workspace.Scope();
        var variances = RowVariances(workspace, equations, noiseAt);
        for (int r = 0; r < amounts.Rows; r++)
        {
            Elementwise.AddScaled(1, workspace.CongruenceDiagonal(amounts, MixingOf(r)).Span, variances.Row(r));
        }

        return Roots(variances);
    }

    /// <summary>The standard deviation of each entry of each spectrum a: the diagonal of PCP, with P = I − aaᵀ.</summary>
    public MatrixView SpectrumStd(Workspace workspace, NormalEquations equations, MatrixView spectra, double noise)
    {
        using var scope = workspace.Scope();
        var variances = RowVariances(workspace, equations, _ => noise);
        for (int r = 0; r < spectra.Rows; r++)
        {
            // Ca, which uneven gaps leave a little off zero.
            var spectrum = spectra.RowRange(r, 1);
            var along = workspace.Copy(spectrum);
            Elementwise.Multiply(variances.Row(r), along.Span);
            var shares = workspace.Multiply(workspace.Multiply(spectrum, spectra.T), MixingOf(r));
            workspace.Backend.Multiply(shares, spectra, along, accumulate: true);

            double length = Elementwise.Dot(along.Span, spectrum.Span);
            var mixed = workspace.CongruenceDiagonal(spectra, MixingOf(r));
            for (int i = 0; i < spectra.Columns; i++)
            {
                variances[r, i] += mixed[0, i] + (spectra[r, i] * ((spectra[r, i] * length) - (2 * along[0, i])));
            }
        }

        return Roots(variances);
    }

    private static MatrixView Roots(MatrixView variances) =>
        variances with { Data = Array.ConvertAll(variances.Data, variance => Math.Sqrt(Math.Max(variance, 0))) };

    private MatrixView MixingOf(int component) => Mixing.RowRange(component * Mixing.Columns, Mixing.Columns);

    /// <summary>The diagonal of σ²Γᵢ⁻¹ for each index.</summary>
    private MatrixView RowVariances(Workspace workspace, NormalEquations equations, Func<int, double> noiseAt)
    {
        int count = equations.Moment.Rows;
        var variances = new MatrixView(count, equations.Moment.Columns);
        var inverse = workspace.Matrix(count, count);
        for (int i = 0; i < variances.Columns; i++)
        {
            if (i == 0 || !equations.IsShared || noiseAt(i) != noiseAt(i - 1))
            {
                for (int e = 0; e < count * count; e++)
                {
                    var (r, s) = Math.DivRem(e, count);
                    inverse[r, s] = (equations.GramAt(i, r, s) / noiseAt(i)) + (r == s ? 1 / PriorVariance : 0);
                }

                JitteredCholesky.InvertGram(workspace, inverse);
            }

            for (int r = 0; r < count; r++)
            {
                variances[r, i] = inverse[r, r];
            }
        }

        return variances;
    }

    private static MatrixView Block(MatrixView matrix, int number, int size) =>
        matrix.RowRange(number * size, size).ColumnRange(number * size, size);

    /// <summary>ZᵀHZ. Direction (n, r, p) is component r with its loading in mode n replaced by component p's.</summary>
    private static MatrixView Curvature(Workspace workspace, Measurements data, MatrixView[] loadings, MatrixView[] grams)
    {
        int count = loadings[0].Rows, order = loadings.Length, size = order * count * count, pairs = Loadings.Pairs(count);
        var curvature = workspace.Matrix(size, size);
        using var scope = workspace.Scope();

        // Each entry is the weights' sum against one pair of loadings in each mode.
        ReadOnlySpan<double> moments = data.Weights is { } weights && Math.Pow(pairs, order) <= MostMoments
            ? workspace.Multiply(weights, Array.ConvertAll(loadings, workspace.PairProducts)).Span
            : [];
        double meanWeight = moments.IsEmpty && data.Weights is { } uneven
            ? TensorPrimitives.Sum<double>(uneven.Span) / uneven.Length
            : 1;
        (int Mode, int Component, int Source)[] directions =
            [.. Enumerable.Range(0, size).Select(u => (u / (count * count), u / count % count, u % count))];
        for (int u = 0; u < size; u++)
        {
            for (int v = 0; v <= u; v++)
            {
                var (position, product) = (0, meanWeight);
                for (int n = 0; n < order; n++)
                {
                    int r = n == directions[u].Mode ? directions[u].Source : directions[u].Component;
                    int s = n == directions[v].Mode ? directions[v].Source : directions[v].Component;
                    (position, product) = ((position * pairs) + Loadings.Pair(r, s), product * grams[n][r, s]);
                }

                curvature[u, v] = curvature[v, u] = moments.IsEmpty ? product : moments[position];
            }
        }

        return curvature;
    }
}
