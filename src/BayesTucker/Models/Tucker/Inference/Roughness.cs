using BayesTucker.Kernels;
using BayesTucker.Solvers;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// A smooth mode's prior precision Q = κ(I + αLᵖ), where L is the Laplacian of the path through its indices.
/// κ gives Q a unit determinant, so the best α and p are those that make Σ λᵣ E[uᵣᵀQuᵣ] least.
/// </summary>
internal sealed class Roughness
{
    /// <summary>The highest p, and so the half-width of Q's band.</summary>
    public const int Band = BandCholesky.Bandwidth;

    /// <summary>
    /// α runs from 0.1 to just under 1e10 in quarter decades. Beyond that, I + αLᵖ loses its identity to rounding.
    /// </summary>
    private const int Strengths = 44, PerDecade = 4;

    private readonly (Smoothness Smoothness, double Normaliser)[] _candidates;
    private int _chosen;

    public Roughness(int size)
    {
        Powers = [.. Enumerable.Range(0, Band + 1).Select(power => PowerOfLaplacian(size, power))];
        double[] eigenvalues = [.. Enumerable.Range(0, size).Select(k => Math.Pow(2 * Math.Sin(Math.PI * k / (2.0 * size)), 2))];
        double[] power = Elementwise.Ones(size), spectrum = new double[size];
        List<(Smoothness, double)> candidates = [(default, 1)];
        for (int order = 1; order <= Band; order++)
        {
            Elementwise.Multiply(eigenvalues, power);
            for (int step = 0; step < Strengths; step++)
            {
                double strength = Math.Pow(10, ((double)step / PerDecade) - 1);
                Array.Fill(spectrum, 1);
                Elementwise.AddScaled(strength, power, spectrum);
                candidates.Add((new Smoothness(strength, order), Math.Exp(-Elementwise.SumOfLogs(spectrum) / size)));
            }
        }

        _candidates = [.. candidates];
    }

    private Roughness(Roughness other, Smoothness smoothness)
    {
        (Powers, _candidates) = (other.Powers, other._candidates);
        _chosen = Math.Max(Array.FindIndex(_candidates, candidate => candidate.Smoothness == smoothness), 0);
    }

    /// <summary>L⁰ to L³. Entry (i, k) is Lᵖ[i, i + k].</summary>
    public MatrixView[] Powers { get; }

    public Smoothness Smoothness => _candidates[_chosen].Smoothness;

    /// <summary>The sweeps to go before <see cref="SmoothSearch"/> looks again.</summary>
    public int Pause { get; set; }

    /// <summary>κ.</summary>
    public double Normaliser => _candidates[_chosen].Normaliser;

    /// <summary>The same tables with another choice, which changes apart from this one.</summary>
    public Roughness At(Smoothness smoothness) => new(this, smoothness);

    /// <summary>The same tables with the smooth choice that lies nearest to a wish.</summary>
    public Roughness Nearest(double strength, int order)
    {
        int step = (int)Math.Clamp(Math.Round(PerDecade * (Math.Log10(strength) + 1)), 0, Strengths - 1);
        return At(_candidates[1 + ((Math.Clamp(order, 1, Band) - 1) * Strengths) + step].Smoothness);
    }

    public void Take(Roughness other) => _chosen = other._chosen;

    /// <summary>LU in scratch.</summary>
    public static MatrixView Laplacian(Workspace workspace, MatrixView u)
    {
        var result = workspace.Zeros(u.Rows, u.Columns);
        using var scope = workspace.Scope();
        var steps = workspace.Copy(u.RowRange(1, u.Rows - 1));
        Elementwise.AddScaled(-1, u.RowRange(0, u.Rows - 1).Span, steps.Span);
        Elementwise.AddScaled(1, steps.Span, result.RowRange(1, u.Rows - 1).Span);
        Elementwise.AddScaled(-1, steps.Span, result.RowRange(0, u.Rows - 1).Span);
        return result;
    }

    /// <summary>QU in scratch.</summary>
    public MatrixView Penalise(Workspace workspace, MatrixView u)
    {
        var result = workspace.Copy(u);
        using var scope = workspace.Scope();
        for (int order = 0; order < Smoothness.Order; order++)
        {
            u = Laplacian(workspace, u);
        }

        Elementwise.AddScaled(Smoothness.Strength, u.Span, result.Span);
        Elementwise.Scale(Normaliser, result.Span);
        return result;
    }

    /// <summary>Writes Q in the form of <see cref="Powers"/>.</summary>
    public void WriteBand(MatrixView band)
    {
        Powers[0].CopyTo(band);
        Elementwise.AddScaled(Smoothness.Strength, Powers[Smoothness.Order].Span, band.Span);
        Elementwise.Scale(Normaliser, band.Span);
    }

    /// <summary>tr(QX), given tr(LᵖX) for each p from 0.</summary>
    public double Trace(ReadOnlySpan<double> traces) => Trace(traces, _chosen);

    /// <summary>Takes the penalty that makes <see cref="Trace(ReadOnlySpan{double})"/> least.</summary>
    public void Choose(ReadOnlySpan<double> traces)
    {
        for (int candidate = 0; candidate < _candidates.Length; candidate++)
        {
            _chosen = Trace(traces, candidate) < Trace(traces, _chosen) ? candidate : _chosen;
        }
    }

    private static MatrixView PowerOfLaplacian(int size, int power)
    {
        var band = new MatrixView(size, Band + 1);
        for (int i = 0; i < size; i++)
        {
            for (int k = 0; k <= power && i + k < size; k++)
            {
                band[i, k] = Entry(i, i + k, power);
            }
        }

        return band;

        // A neighbour past either end is the row itself, which is how the path's Laplacian ends.
        double Entry(int i, int j, int p) => p == 0
            ? (i == j ? 1 : 0)
            : (2 * Entry(i, j, p - 1)) - Entry(Math.Max(i - 1, 0), j, p - 1) - Entry(Math.Min(i + 1, size - 1), j, p - 1);
    }

    private double Trace(ReadOnlySpan<double> traces, int candidate)
    {
        var ((strength, order), normaliser) = _candidates[candidate];
        return normaliser * (traces[0] + (strength * Math.Max(traces[order], 0)));
    }
}
