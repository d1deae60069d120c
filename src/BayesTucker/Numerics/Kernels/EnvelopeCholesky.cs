using System.Numerics;
using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>
/// A symmetric positive definite band matrix whose width changes from row to row. It is built up, factorised as UᵀU and
/// inverted within its band, all in place, in time linear in its size. Rows lie in panels, which run from the diagonal
/// rightwards.
/// </summary>
internal sealed unsafe class EnvelopeCholesky
{
    // Two of the widest vectors: deep enough for the micro-kernel, and little padding on a narrow band.
    private const int Panel = 16;

    private readonly Workspace _workspace;
    private readonly int[] _starts;
    private readonly ArraySegment<double> _numbers;
    private readonly int _size;

    /// <summary>
    /// A matrix of zeros in scratch. Row i ends before column <paramref name="ends"/>[i], and the ends never fall.
    /// </summary>
    public EnvelopeCholesky(ReadOnlySpan<int> ends, Workspace workspace)
    {
        (_workspace, _size) = (workspace, ends.Length);
        _starts = new int[PanelsFor(_size) + 1];
        for (int k = 0; k < Panels; k++)
        {
            long next = _starts[k] + ((long)(PanelsFor(ends[Math.Min(_size, (k + 1) * Panel) - 1]) - k) * Panel * Panel);
            _starts[k + 1] = next <= Array.MaxLength
                ? (int)next
                : throw new InsufficientMemoryException($"A band matrix of {_size} rows holds more numbers than an array can.");
        }

        // Memory that is never touched costs nothing, and a round size lets the next matrix use the same.
        int room = (int)Math.Min(BitOperations.RoundUpToPowerOf2((uint)_starts[^1]), Array.MaxLength);
        _numbers = workspace.Numbers(room)[.._starts[^1]];
        _numbers.AsSpan().Clear();
        for (int i = _size; i < Panels * Panel; i++)
        {
            _numbers[DiagonalAt(i)] = 1;
        }
    }

    private int Panels => _starts.Length - 1;

    /// <summary>
    /// Adds GGᵀ, where G is zero but for some runs of rows. <paramref name="rows"/> holds those rows back to back.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void AddGram(in MatrixView rows, ReadOnlySpan<(int First, int Count)> runs)
    {
        using var scope = _workspace.Scope();
        int depth = rows.Columns, all = rows.Rows;
        fixed (double* origin = _numbers.AsSpan(), left = rows, right = _workspace.Matrix(depth, all))
        {
            Packing.Transpose(left, rows.RowStride, right, all, all, depth);
            for (int run = 0, before = 0; run < runs.Length; before += runs[run++].Count)
            {
                var (start, count) = runs[run];
                for (int i = start, height; i < start + count; i += height)
                {
                    int k = i / Panel, top = k * Panel, width = Width(k);
                    height = Math.Min(start + count, top + Panel) - i;
                    double* a = left + ((before + i - start) * rows.RowStride), b = right + before;
                    double* target = origin + _starts[k] + ((i - top) * width) - top;
                    foreach (var (first, length) in runs[run..])
                    {
                        int skipped = Math.Max(0, top - first);
                        Pinning.Require(first + length <= top + width && b + length <= right + all);
                        Strip.Multiply(
                            a, rows.RowStride, 1, b + skipped, all, target + first + skipped, width, height, depth,
                            length - skipped, 1);
                        b += length;
                    }
                }
            }
        }
    }

    /// <summary>Leaves U in each panel, but for the square on the diagonal, which holds the inverse of its transpose.</summary>
    [MethodImpl(Simd.Hot)]
    public void Factor()
    {
        using var scope = _workspace.Scope();
        var corner = _workspace.Matrix(Panel, Panel);
        fixed (double* origin = _numbers.AsSpan(), lower = corner)
        {
            for (int k = 0; k < Panels; k++)
            {
                _workspace.Cancellation.ThrowIfCancellationRequested();
                int width = Width(k);
                double* panel = origin + _starts[k];
                FactorCorner(panel, width, corner);
                Triangles.SetIdentity(new MatrixView(_numbers.Array!, _numbers.Offset + _starts[k], Panel, Panel, width, 1));
                Substitution.Forward(lower, Panel, panel, width, Panel, width);
                for (int j = Panel, later = k + 1; j < width; j += Panel, later++)
                {
                    Strip.Multiply(
                        panel + j, 1, width, panel + j, width, origin + _starts[later], Width(later), Panel,
                        Panel, width - j, -1);
                }
            }
        }
    }

    /// <summary>Overwrites b with (UᵀU)⁻¹b.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(Span<double> b)
    {
        Pinning.Require(b.Length == _size);
        using var scope = _workspace.Scope();
        Span<double> padded = _workspace.Numbers(Panels * Panel);
        b.CopyTo(padded);
        padded[_size..].Clear();
        double* part = stackalloc double[Panel];
        fixed (double* origin = _numbers.AsSpan(), all = padded)
        {
            for (int k = 0; k < Panels; k++)
            {
                int width = Width(k);
                double* panel = origin + _starts[k], x = all + (k * Panel);
                for (int i = 0; i < Panel; i++)
                {
                    part[i] = Vectors.Dot(panel + (i * width), x, Panel);
                }

                Packing.Copy(part, x, Panel);
                Strip.Multiply(part, 0, 1, panel + Panel, width, x + Panel, 0, 1, Panel, width - Panel, -1);
            }

            for (int k = Panels - 1; k >= 0; k--)
            {
                int width = Width(k);
                double* panel = origin + _starts[k], x = all + (k * Panel);
                for (int i = 0; i < Panel; i++)
                {
                    part[i] = x[i] - Vectors.Dot(panel + (i * width) + Panel, x + Panel, width - Panel);
                }

                Strip.Multiply(part, 0, 1, panel, width, x, 0, 1, Panel, Panel, 0);
            }
        }

        padded[.._size].CopyTo(b);
    }

    /// <summary>The diagonal of the inverse Z, by Takahashi's recurrence on panels. The factor is used up.</summary>
    [MethodImpl(Simd.Hot)]
    public void InvertDiagonal(Span<double> diagonal)
    {
        using var scope = _workspace.Scope();
        int widest = Enumerable.Range(0, Panels).Select(Width).DefaultIfEmpty(Panel).Max();
        MatrixView slopes = _workspace.Matrix(widest, Panel), columns = _workspace.Matrix(widest, Panel);
        fixed (double* origin = _numbers.AsSpan(), v = slopes, z = columns)
        {
            for (int k = Panels - 1; k >= 0; k--)
            {
                _workspace.Cancellation.ThrowIfCancellationRequested();

                // V is the panel's transpose times its corner. Then Z below the corner is −(Z of the later rows) V.
                int width = Width(k);
                double* panel = origin + _starts[k];
                Strip.Multiply(panel, 1, width, panel, width, v, Panel, width, Panel, Panel, 0);
                columns.Span[..(width * Panel)].Clear();
                for (int j = Panel, later = k + 1; j < width; j += Panel, later++)
                {
                    double* known = origin + _starts[later], from = v + (j * Panel), to = z + (j * Panel);
                    int stride = Width(later), rest = width - j - Panel;
                    Strip.Multiply(known, stride, 1, from, Panel, to, Panel, Panel, width - j, Panel, -1);
                    Strip.Multiply(known + Panel, 1, stride, from, Panel, to + (Panel * Panel), Panel, rest, Panel, Panel, -1);
                }

                Packing.Copy(v, z, Panel * Panel);
                if (width > Panel)
                {
                    Strip.Multiply(
                        v + (Panel * Panel), 1, Panel, z + (Panel * Panel), Panel, z, Panel, Panel, width - Panel, Panel, -1);
                }

                Packing.Mirror(columns.RowRange(0, Panel));
                Packing.Transpose(z, Panel, panel, width, width, Panel);
            }
        }

        for (int i = 0; i < _size; i++)
        {
            diagonal[i] = _numbers[DiagonalAt(i)];
        }
    }

    private static int PanelsFor(int rows) => (rows + Panel - 1) / Panel;

    /// <summary>Raises the diagonal by ever larger steps where rounding has made the corner indefinite.</summary>
    private static void FactorCorner(double* panel, int width, MatrixView corner)
    {
        fixed (double* lower = corner)
        {
            Packing.Transpose(panel, width, lower, Panel, Panel, Panel);
            for (int retry = 0; !SmallCholesky.Factor(corner); retry++)
            {
                Packing.Transpose(panel, width, lower, Panel, Panel, Panel);
                JitteredCholesky.Raise(corner, retry);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private int Width(int panel) => (_starts[panel + 1] - _starts[panel]) / Panel;

    private int DiagonalAt(int row) => _starts[row / Panel] + ((row % Panel) * (Width(row / Panel) + 1));
}
