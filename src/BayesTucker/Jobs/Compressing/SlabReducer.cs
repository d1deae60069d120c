using BayesTucker.Classic;
using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Compressing;

/// <summary>
/// Shrinks the modes after the first while it holds one slab at a time. Their bases are first learnt from a sample of the
/// slices. The pass that projects all slices then shows whether the sample spoke for them, and if not, all are used.
/// </summary>
/// <param name="slabs">The whole tensor.</param>
/// <param name="isReversed">True if the slabs have the caller's modes in reverse order.</param>
/// <param name="room">The cells that the result may have.</param>
/// <param name="workspace">The threads and the scratch.</param>
internal sealed class SlabReducer(Slabs slabs, bool isReversed, double room, Workspace workspace)
{
    /// <summary>One slice in this many is sampled. It is prime, so as to miss no phase of a daily or weekly rhythm.</summary>
    private const int Stride = 11;

    /// <summary>A tensor of this many cells is quicker to hold than to read again, and too small to sample.</summary>
    private const int FewCells = 1 << 20;

    /// <summary>A longer mode waits for the Krylov method in memory if it can, as its eigenproblem takes seconds.</summary>
    private const int LongMode = 1024;

    /// <summary>All slices may lose this share of the budget more than the sample did, which is about its own bias.</summary>
    private const double Surprise = 0.1;

    /// <summary>A smaller power of two has no reciprocal.</summary>
    private const int LeastExponent = -1022;

    private double _unit = 1;

    /// <summary>Projects the data with the loss of at most a share of its energy.</summary>
    public Reduced Reduce(double share)
    {
        bool samples = slabs.Count >= 4 * Stride && Shapes.Cells(slabs.Shape) > FewCells;
        if (Try(share, samples ? Stride : 1, keepsSpare: true) is { } first && IsSafe(first.Energy))
        {
            return first;
        }

        _unit = SafeUnit();
        return Try(share, 1, keepsSpare: true) ?? Try(share, 1, keepsSpare: false) ?? throw new InsufficientMemoryException(
            FormattableString.Invariant($"At this error, more than {room:N0} numbers would have to be held, ")
            + "which is too many for the memory. Allow a larger error, or compress the tensor in parts.");
    }

    /// <summary>True if no entry was NaN or infinite, and fourth powers stay in range.</summary>
    private static bool IsSafe(double energy) => energy is > 1e-60 and < 1e60;

    private static double Energy(TensorView x) => Elementwise.Dot(x.Span, x.Span);

    /// <summary>Null if the result would not fit, the entries need a check, or the sample misled.</summary>
    private Reduced? Try(double share, int stride, bool keepsSpare)
    {
        int[] shape = [.. slabs.Shape];
        var bases = new MatrixView[shape.Length];
        double? energy = null;
        double lost = 0;
        foreach (var (done, mode) in Enumerable.Range(1, shape.Length - 1).OrderBy(n => slabs.Shape[n]).Index())
        {
            int size = shape[mode];
            double cells = Shapes.Cells(shape);
            if ((cells <= room && (cells <= FewCells || size > LongMode)) || (double)size * size > room)
            {
                continue;
            }

            var gram = new MatrixView(size, size);
            ForEach(stride, (slab, _) => workspace.AddGram(done == 0 ? slab : workspace.Project(slab, bases), mode, gram));
            energy ??= Enumerable.Range(0, size).Sum(i => gram[i, i]);
            if (!(energy == 0 || IsSafe(energy.Value)))
            {
                return null;
            }

            double[] values = new double[size];
            workspace.Backend.SymmetricEigen(gram, values);
            double budget = ((share * energy.Value) - lost) / (keepsSpare ? 1 : shape.Length - done);
            shape[mode] = new Truncation(null, budget, keepsSpare).Count(values, 0);
            bases[mode] = gram.RowRange(0, shape[mode]).T.Copy();
            lost += values.Skip(shape[mode]).Sum(Math.Abs);
        }

        var reduced = Shapes.Cells(shape) <= room ? Project(shape, bases) : null;
        return reduced is null || stride == 1 || energy is null
            || reduced.Lost <= Math.Min(share, (lost / energy.Value) + (Surprise * share)) * reduced.Energy ? reduced : null;
    }

    private Reduced Project(int[] shape, MatrixView[] bases)
    {
        if (Array.TrueForAll(bases, basis => basis.Data is null))
        {
            var whole = Read(0, slabs.Count);
            return new Reduced(whole, bases, _unit, Energy(whole), 0);
        }

        var result = TensorAlgebra.Uninitialised(shape).View;
        double energy = 0, kept = 0;
        ForEach(1, (slab, start) =>
        {
            var part = result.Slab(start, slab.Shape[0], workspace);
            workspace.Multiply(slab, bases, part, transpose: true);
            (energy, kept) = (energy + Energy(slab), kept + Energy(part));
        });
        return new Reduced(result, bases, _unit, energy, energy - kept);
    }

    /// <summary>Names any entry that is not finite, and finds the power of two below the largest.</summary>
    private double SafeUnit()
    {
        double largest = 0;
        ForEach(1, (slab, start) =>
        {
            largest = Math.Max(largest, Elementwise.Largest(slab.Span));
            if (!double.IsFinite(largest))
            {
                int position = Array.FindIndex(slab.Span.ToArray(), value => !double.IsFinite(value));
                int[] index = Box.Slab(slabs.Shape, start, slab.Shape[0]).IndexOf(position);
                throw new ArgumentException(
                    $"The entry at {Shapes.Place(isReversed ? [.. Enumerable.Reverse(index)] : index)} is "
                    + (double.IsNaN(slab.Span[position]) ? "missing" : "infinite")
                    + ", and a compression needs every value. Fill it first with complete (Tucker.Complete).");
            }
        });
        return largest > 0 ? Math.ScaleB(1, Math.Max(Math.ILogB(largest), LeastExponent)) : 1;
    }

    /// <summary>Shows one in every few runs of slices, and the index of its first slice.</summary>
    private void ForEach(int stride, Action<TensorView, int> visit)
    {
        int step = (int)Math.Clamp(room / Shapes.Cells(slabs.Shape.AsSpan(1)), 1, slabs.Step);
        int length = stride == 1 ? step : Math.Clamp(slabs.Count / (stride * stride * stride), 1, step);
        for (long start = stride / 2 * length; start < slabs.Count; start += (long)stride * length)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            using var scope = workspace.Scope();
            visit(Read((int)start, (int)Math.Min(length, slabs.Count - start)), (int)start);
        }
    }

    private TensorView Read(int start, int count)
    {
        var slab = slabs.Read(start, count, workspace);
        return _unit == 1 ? slab : workspace.Scaled(slab, 1 / _unit);
    }
}
