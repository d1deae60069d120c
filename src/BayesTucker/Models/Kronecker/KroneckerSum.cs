using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker.FullRank;

/// <summary>
/// The covariance C = A₁ ⊗ … ⊗ A_N + B₁ ⊗ … ⊗ B_N. With W = W₁ ⊗ … ⊗ W_N, W C Wᵀ is the diagonal D = λ₁ ⊗ … ⊗ λ_N + 1, so
/// every product with it or with its inverse is made of mode products, and no Kronecker product is formed.
/// </summary>
internal sealed class KroneckerSum(ModeCovariance[] modes)
{
    /// <summary>
    /// The share of the start's variance that is noise. With much of it, the first solves converge in a few steps.
    /// </summary>
    private const double StartNoise = 0.2;

    public ModeCovariance[] Modes => modes;

    public int[] Shape { get; } = Array.ConvertAll(modes, mode => mode.Values.Length);

    public MatrixView[] Whiten { get; } = Array.ConvertAll(modes, mode => mode.Whiten);

    public MatrixView[] Colour { get; } = Array.ConvertAll(modes, mode => mode.Colour);

    public static KroneckerSum Start(int[] shape, ModeRole[] roles, Workspace workspace)
    {
        double noise = Math.Pow(StartNoise, 1.0 / roles.Count(role => role != ModeRole.Independent));
        return new([.. shape.Select((size, n) => ModeCovariance.Start(size, roles[n], noise, workspace))]);
    }

    /// <summary>Writes the outer product of a vector for each mode.</summary>
    public static void WriteOuter(IEnumerable<double[]> vectors, Span<double> product)
    {
        (product[0], int length) = (1, 1);
        foreach (double[] vector in vectors)
        {
            length = Elementwise.ExtendOuter(product, length, vector);
        }
    }

    public KroneckerSum With(int mode, ModeCovariance changed) => new([.. modes.Select((own, n) => n == mode ? changed : own)]);

    /// <summary>D⁻¹, in scratch.</summary>
    public TensorView InverseSpectrum(Workspace workspace)
    {
        var inverse = workspace.Tensor(Shape);
        WriteOuter(modes.Select(mode => mode.Values), inverse.Span);
        TensorPrimitives.Add(inverse.Span, 1, inverse.Span);
        TensorPrimitives.Reciprocal<double>(inverse.Span, inverse.Span);
        return inverse;
    }

    /// <summary>Writes the diagonal of Mᵀ diag(d) M, where M is the Kronecker product of some matrices.</summary>
    public static void WriteDiagonal(MatrixView[] matrices, TensorView d, TensorView diagonal, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var squares = Array.ConvertAll(matrices, matrix => matrix.Data is null ? matrix : workspace.Copy(matrix));
        Array.ForEach(Array.FindAll(squares, square => square.Data is not null), square => Elementwise.Square(square.Span));
        workspace.Multiply(d, squares, diagonal, transpose: true);
    }

    /// <summary>
    /// Writes the variance of each cell's noise given the noise of all others, which is the part that is its own.
    /// </summary>
    public void WriteOwnNoise(Span<double> noise) => WriteOuter(
        modes.Select(mode => mode.IsIndependent ? mode.Values : [.. mode.Values.Select((_, i) =>
            1 / Enumerable.Range(0, mode.Values.Length).Sum(k => mode.Whiten[k, i] * mode.Whiten[k, i]))]),
        noise);

    /// <summary>Writes independent standard normal numbers.</summary>
    public static void WriteNormals(Random random, Span<double> values)
    {
        double[] run = new double[Math.Min(values.Length, 4096)];
        for (int start = 0; start < values.Length; start += run.Length)
        {
            Normal.Samples(random, run, 0, 1);
            run.AsSpan(0, Math.Min(run.Length, values.Length - start)).CopyTo(values[start..]);
        }
    }
}
