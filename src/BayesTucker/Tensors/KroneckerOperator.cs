using System.Globalization;
using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>
/// The positive definite matrix c₁ ⊗ₙΛₙ + c₂ ⊗ₙΣₙ, with each Λₙ diagonal and each Σₙ symmetric, acting on the row-major
/// entries of a tensor. No Kronecker product is formed: one small eigenproblem per mode makes the whole matrix diagonal
/// (Zhao, Zhang and Cichocki, Theorems 1 and 2). It is immutable, and safe to share between threads.
/// </summary>
public sealed class KroneckerOperator
{
    /// <summary>Asymmetry and negative eigenvalues up to this share of a matrix's size are taken for rounding error.</summary>
    private const double Rounding = 1e-10;

    private readonly int[] _shape;
    private readonly double _shift, _scale;
    private readonly double[][] _diagonals;
    private readonly MatrixView[] _matrices, _bases;

    /// <summary>c₁ + c₂ ⊗dₙ: the whole matrix in the basis ⊗Pₙ.</summary>
    private readonly double[] _spectrum;

    /// <summary>Copies and diagonalises the parts.</summary>
    /// <param name="matrices">The Σₙ: one symmetric positive semidefinite matrix per mode.</param>
    /// <param name="shift">c₁, at least 0. With 0, each Σₙ must be invertible.</param>
    /// <param name="scale">c₂, at least 0.</param>
    /// <param name="diagonals">The positive diagonal of each Λₙ (Theorem 2). Without them, Λₙ = I (Theorem 1).</param>
    /// <exception cref="ArgumentException">A part breaks these conditions, or the whole is singular.</exception>
    public KroneckerOperator(
        IReadOnlyList<Matrix<double>> matrices, double shift = 1, double scale = 1, IReadOnlyList<double[]>? diagonals = null)
    {
        ArgumentNullException.ThrowIfNull(matrices);
        if (!(shift >= 0 && scale >= 0 && shift + scale is > 0 and < double.PositiveInfinity))
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"The shift is {shift} and the scale is {scale}. Both must be finite and at least 0, and one must be above 0."));
        }

        if (diagonals is not null && diagonals.Count != matrices.Count)
        {
            throw new ArgumentException(
                $"There are {matrices.Count} matrices and {diagonals.Count} diagonals. Give one of each per mode.");
        }

        (_shift, _scale) = (shift, scale);
        _shape = Shapes.Multiway(Shapes.Validate([.. matrices.Select((matrix, n) => SizeOf(matrix, n))]));
        int length = Shapes.Length(_shape);
        _matrices = [.. matrices.Select(CopySymmetric)];
        _diagonals = diagonals is null
            ? Array.ConvertAll(_shape, Elementwise.Ones)
            : [.. _shape.Select((size, n) => CopyPositive(diagonals[n], size, n))];
        _bases = new MatrixView[_shape.Length];
        double[][] values = Array.ConvertAll(_shape, size => new double[size]);
        using var workspace = new Workspace();
        for (int n = 0; n < _shape.Length; n++)
        {
            _bases[n] = workspace.WhitenedEigen(_matrices[n], _diagonals[n], values[n]).Copy();
            CheckDefinite(values[n], n);
            LogDeterminant += length / _shape[n] * _diagonals[n].Sum(Math.Log);
        }

        _spectrum = Outer(values, scale);
        TensorPrimitives.Add(_spectrum, shift, _spectrum);
        LogDeterminant += _spectrum.Sum(Math.Log);
        if (!double.IsFinite(LogDeterminant))
        {
            throw new ArgumentException(
                "Products of the matrices' eigenvalues pass the range of a double. Scale the matrices towards 1.");
        }
    }

    /// <summary>The shape of the tensors that it acts on.</summary>
    public IReadOnlyList<int> Shape => new IndexList(_shape);

    /// <summary>The natural logarithm of the determinant.</summary>
    public double LogDeterminant { get; }

    /// <summary>Multiplies a tensor's entries by the matrix.</summary>
    /// <param name="tensor">Has this operator's shape.</param>
    public DenseTensor Apply(DenseTensor tensor)
    {
        CheckShape(tensor);
        using var workspace = new Workspace();
        double[] result = Outer(_diagonals, _shift);
        TensorPrimitives.Multiply(result, tensor.Values, result);
        TensorPrimitives.MultiplyAdd(workspace.Multiply(tensor.View, _matrices).Span, _scale, result, result);
        return new DenseTensor(result, _shape);
    }

    /// <summary>Multiplies a tensor's entries by the inverse.</summary>
    /// <param name="tensor">Has this operator's shape.</param>
    public DenseTensor Solve(DenseTensor tensor)
    {
        CheckShape(tensor);
        using var workspace = new Workspace();
        var rotated = workspace.Project(tensor.View, _bases);
        TensorPrimitives.Divide(rotated.Span, _spectrum, rotated.Span);
        var result = TensorAlgebra.Uninitialised(_shape);
        workspace.Multiply(rotated, _bases, result.View);
        return result;
    }

    /// <summary>The matrix's diagonal, in this operator's shape.</summary>
    public DenseTensor Diagonal()
    {
        double[] result = Outer(_diagonals, _shift);
        double[][] diagonals = Array.ConvertAll(_matrices, DiagonalOf);
        TensorPrimitives.Add(result, Outer(diagonals, _scale), result);
        return new DenseTensor(result, _shape);
    }

    /// <summary>The inverse's diagonal, in this operator's shape: the variances, when the matrix is a precision.</summary>
    public DenseTensor InverseDiagonal()
    {
        using var workspace = new Workspace();
        var weights = workspace.Tensor(_shape);
        TensorPrimitives.Divide(1.0, _spectrum, weights.Span);
        var squares = Array.ConvertAll(_bases, workspace.Copy);
        foreach (var square in squares)
        {
            TensorPrimitives.Multiply(square.Span, square.Span, square.Span);
        }

        var result = TensorAlgebra.Uninitialised(_shape);
        workspace.Multiply(weights, squares, result.View);
        return result;
    }

    /// <summary>The Kronecker product of vectors, times a number, grown in place from the last mode.</summary>
    private static double[] Outer(double[][] vectors, double factor)
    {
        double[] result = LargeArrays.Uninitialised<double>(Shapes.Length(Array.ConvertAll(vectors, vector => vector.Length)));
        result[0] = factor;
        for (int n = vectors.Length - 1, filled = 1; n >= 0; filled *= vectors[n--].Length)
        {
            for (int i = vectors[n].Length - 1; i >= 0; i--)
            {
                TensorPrimitives.Multiply(result.AsSpan(0, filled), vectors[n][i], result.AsSpan(i * filled, filled));
            }
        }

        return result;
    }

    private static double[] DiagonalOf(MatrixView matrix) => [.. Enumerable.Range(0, matrix.Rows).Select(i => matrix[i, i])];

    private static int SizeOf(Matrix<double>? matrix, int mode)
    {
        string found = matrix is null ? "null" : $"{matrix.RowCount}×{matrix.ColumnCount}";
        return matrix is not null && matrix.RowCount == matrix.ColumnCount
            ? matrix.RowCount
            : throw new ArgumentException($"The matrix for mode {mode} is {found}, but it must be square.");
    }

    private static MatrixView CopySymmetric(Matrix<double> matrix, int mode)
    {
        var copy = matrix.ToView();
        double slack = Rounding * Math.Abs(TensorPrimitives.MaxMagnitudeNumber<double>(copy.Span));
        for (int i = 0; i < copy.Rows; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double gap = Math.Abs(copy[i, j] - copy[j, i]);
                if (!double.IsFinite(gap) || gap > slack)
                {
                    throw new ArgumentException(string.Create(
                        CultureInfo.InvariantCulture,
                        $"The matrix for mode {mode} has {copy[i, j]} at ({i}, {j}) and {copy[j, i]} at ({j}, {i}). "
                        + $"It must be finite and symmetric."));
                }
            }
        }

        return copy;
    }

    private static double[] CopyPositive(double[]? diagonal, int size, int mode) =>
        diagonal?.Length == size && diagonal.All(value => value is > 0 and < double.PositiveInfinity)
            ? [.. diagonal]
            : throw new ArgumentException($"The diagonal for mode {mode} must hold {size} finite numbers above 0.");

    /// <summary>The values were clamped at 0, so they add up to more than the trace if any was negative.</summary>
    private void CheckDefinite(double[] values, int mode)
    {
        double trace = _diagonals[mode].Select((weight, i) => _matrices[mode][i, i] / weight).Sum();
        if (values.Sum() - trace > Rounding * values.Sum())
        {
            throw new ArgumentException(
                $"The matrix for mode {mode} has a negative eigenvalue. It must be positive semidefinite.");
        }

        if (_shift == 0 && values[^1] <= values.Length * Precision.PositiveDoublePrecision * values[0])
        {
            throw new ArgumentException($"The matrix for mode {mode} is singular. Give a shift above 0.");
        }
    }

    private void CheckShape(DenseTensor tensor)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        Shapes.CheckSame(tensor.View.Shape, _shape, "tensor");
    }
}
