using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>
/// Products with Z = Y ×ₙ Uₙᵀ for a dense Y that is read slab by slab, summed over the team. A default matrix in the list of
/// the Uₙ leaves its mode alone. The product in the last mode is kept while its factor stays the same, so that a
/// sweep reads Y twice. So is the product in all other modes, with which a sweep ends, and from which Y can be compressed.
/// </summary>
internal sealed class SlabProducts(Slabs data, Team team, Workspace workspace, CancellationToken cancellation)
{
    /// <summary>The product in the last mode is kept if the data can spare its cells, or if it takes at most 32 MB.</summary>
    private const int AlwaysKept = 1 << 22;

    private readonly int _last = data.Shape.Length - 1;
    private double[] _kept = [];
    private MatrixView _keptFactor;
    private ArraySlabs? _reduced;
    private (TensorView Product, MatrixView[] Factors)? _allButLast;

    /// <summary>True if a pass over the data costs far more than the search for a kept product.</summary>
    private bool IsLarge => Shapes.Cells(data.Shape) > AlwaysKept;

    /// <summary>Σ y².</summary>
    public double SumOfSquares()
    {
        // A thread sums this many cells at a time: 256 kB, which takes far longer than handing them over.
        const int Run = 1 << 15;
        double sum = 0;
        ForEach(data, (slab, _) =>
        {
            var sums = workspace.Numbers((slab.Length + Run - 1) / Run);
            workspace.Workers.For(sums.Count, (run, _) =>
            {
                var values = slab.Span[(run * Run)..];
                sums[run] = Elementwise.Dot(values[..Math.Min(Run, values.Length)], values);
            });
            sum += sums.Sum();
        });
        return team.Sum(sum);
    }

    /// <summary>Z in scratch, with the mode <paramref name="skip"/> left alone too.</summary>
    public TensorView Project(MatrixView[] factors, int skip = -1)
    {
        if (skip < 0 && FromAllButLast(factors) is { } known)
        {
            return known;
        }

        int[] shape = ShapeOf(factors, skip);
        var sum = workspace.Tensor(shape);
        sum.Span.Clear();
        var first = skip == 0 ? default : factors[0];
        ForEachProduct([default, .. factors[1..]], skip, (z, start) =>
        {
            if (first.Data is null)
            {
                z.Span.CopyTo(sum.Slab(start, z.Shape[0], workspace).Span);
            }
            else
            {
                workspace.Backend.Multiply(first.RowRange(start, z.Shape[0]).T, z.AsMatrix(), sum.AsMatrix(), accumulate: true);
            }
        });
        team.Sum(sum.Span);
        if (skip == _last && IsLarge && sum.Length <= AlwaysKept && Array.TrueForAll(factors, factor => factor.Data is not null))
        {
            _allButLast = (sum.Copy(), Array.ConvertAll(factors[.._last], factor => factor.Copy()));
        }

        return sum;
    }

    /// <summary>Z₍ₙ₎Z₍ₙ₎ᵀ in scratch. Neither that mode nor mode 0 may have a factor.</summary>
    public MatrixView Gram(MatrixView[] factors, int mode)
    {
        var gram = workspace.Zeros(data.Shape[mode], data.Shape[mode]);
        using var scope = workspace.Scope();
        if (mode == 0)
        {
            workspace.AddGram(Project(factors), 0, gram);
            return gram;
        }

        ForEachProduct(factors, mode, (z, _) => workspace.AddGram(z, mode, gram));
        return team.Summed(gram);
    }

    /// <summary>The last mode's Gram matrix over some slices of mode 0, in scratch.</summary>
    public MatrixView GramOfSlices(int[] slices)
    {
        var gram = workspace.Zeros(data.Shape[_last], data.Shape[_last]);
        foreach (int slice in Array.FindAll(slices, slice => slice >= data.First && slice < data.First + data.Count))
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = workspace.Scope();
            workspace.AddGram(data.Read(slice, 1, workspace), _last, gram);
        }

        return team.Summed(gram);
    }

    /// <summary>
    /// Each slice's sum of squares outside the span of a last factor, whose columns are orthogonal and of unit mean square.
    /// </summary>
    public double[] Leftovers(MatrixView factor)
    {
        double[] leftovers = new double[data.Shape[0]];
        using var scope = workspace.Scope();
        MultiplyLast(workspace.Copy(factor), (slab, z, start) => workspace.Workers.For(slab.Shape[0], (i, _) =>
        {
            Span<double> whole = slab.AsMatrix().Row(i), inside = z.AsMatrix().Row(i);
            leftovers[start + i] = Elementwise.Dot(whole, whole) - (Elementwise.Dot(inside, inside) / factor.Rows);
        }));
        team.Sum(leftovers);
        return leftovers;
    }

    /// <summary>Sets y to <see cref="Gram"/> times x, without forming it.</summary>
    public void GramTimes(MatrixView[] factors, int mode, MatrixView x, MatrixView y)
    {
        using var scope = workspace.Scope();
        y.Span.Clear();
        if (mode == 0)
        {
            var seen = Project([x, .. factors[1..]]).AsMatrix();
            ForEachProduct(factors, 0, (z, start) =>
                workspace.Backend.Multiply(z.AsMatrix(), seen.T, y.RowRange(start, z.Shape[0])));
        }
        else
        {
            ForEachProduct(factors, mode, (z, _) =>
                Elementwise.AddScaled(1, workspace.Contract(z, workspace.ModeProduct(z, x.T, mode), mode).Span, y.Span));
        }

        team.Sum(y.Span);
    }

    /// <summary>Z in scratch, if the factors lie in the spans of those of the kept product in all modes but the last.</summary>
    private TensorView? FromAllButLast(MatrixView[] factors)
    {
        if (_allButLast is not var (product, kept))
        {
            return null;
        }

        MatrixView[] changes = [.. factors];
        for (int n = 0; n < _last; n++)
        {
            if (factors[n].Data is null || workspace.Coordinates(workspace.Copy(factors[n]), kept[n]) is not { } coordinates)
            {
                return null;
            }

            changes[n] = coordinates;
        }

        return workspace.Project(product, changes);
    }

    private int[] ShapeOf(MatrixView[] factors, int skip)
    {
        int[] shape = [.. data.Shape];
        for (int n = 0; n < shape.Length; n++)
        {
            shape[n] = n == skip || factors[n].Data is null ? shape[n] : factors[n].Columns;
        }

        return shape;
    }

    /// <summary>Visits Z slab by slab. Mode 0 must have no factor, or be the one that is skipped.</summary>
    private void ForEachProduct(MatrixView[] factors, int skip, Action<TensorView, int> visit)
    {
        MatrixView[] rest = [.. factors];
        if (skip >= 0)
        {
            rest[skip] = default;
        }

        using var scope = workspace.Scope();
        (var source, rest[_last]) = rest[_last].Data is null ? (data, default) : Reduced(rest[_last]);
        bool any = Array.Exists(rest, factor => factor.Data is not null);
        ForEach(source, (slab, start) => visit(any ? workspace.Project(slab, rest) : slab, start));
    }

    private void ForEach(Slabs source, Action<TensorView, int> visit)
    {
        for (int start = source.First; start < source.First + source.Count; start += source.Step)
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = workspace.Scope();
            visit(source.Read(start, workspace), start);
        }
    }

    /// <summary>
    /// The held slices times the last factor, as some slabs and what they must still be multiplied by. Those are the data and the
    /// factor if the product would take too much memory.
    /// </summary>
    private (Slabs Source, MatrixView Left) Reduced(MatrixView factor)
    {
        if (KeptShape(factor) is null)
        {
            return (data, factor);
        }

        factor = workspace.Copy(factor);
        if (_reduced is not null && factor.Span.SequenceEqual(_keptFactor.Span))
        {
            return (_reduced, default);
        }

        // After sweeps on a compressed tensor, the factor still lies in the kept one's span.
        if (_reduced is not null && IsLarge && workspace.Coordinates(factor, _keptFactor) is { } coordinates)
        {
            return (_reduced, coordinates);
        }

        MultiplyLast(factor, null);
        return (_reduced!, default);
    }

    /// <summary>The shape of the held slices times a last factor, or null if that would take too much memory.</summary>
    private int[]? KeptShape(MatrixView factor)
    {
        int[] held = [data.Count, .. data.Shape[1.._last], factor.Columns];
        return Shapes.Cells(held) <= Math.Clamp(data.SpareCells, AlwaysKept, Array.MaxLength) ? held : null;
    }

    /// <summary>Shows each slab, its product in the last mode and its first slice. It keeps the product if it may.</summary>
    private void MultiplyLast(MatrixView factor, Action<TensorView, TensorView, int>? visit)
    {
        TensorView? kept = null;
        if (KeptShape(factor) is { } held)
        {
            int cells = Shapes.Length(held);
            _kept = _kept.Length >= cells ? _kept : LargeArrays.Uninitialised<double>(cells);
            kept = new TensorView(new ArraySegment<double>(_kept, 0, cells), held);
            _reduced = new ArraySlabs(kept.Value, [data.Shape[0], .. held[1..]], data.First);
            _keptFactor = _keptFactor.Overwritten(factor);
        }

        ForEach(data, (slab, start) =>
        {
            var z = kept?.Slab(start - data.First, slab.Shape[0], workspace)
                ?? workspace.Tensor(slab.Shape, _last, factor.Columns);
            workspace.ModeProduct(slab, factor.T, _last, z);
            visit?.Invoke(slab, z, start);
        });
    }
}
