using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>Single passes over the slices that one process holds.</summary>
internal sealed class SlabScans(Slabs data, Workspace workspace, CancellationToken cancellation)
{
    /// <summary>True if the first cell is a gap, which saves a pass that would only find that there are some.</summary>
    public bool StartsWithGap()
    {
        using var scope = workspace.Scope();
        return data.Count > 0 && double.IsNaN(data.Read(data.First, workspace).Span[0]);
    }

    /// <summary>The number of entries that are not NaN.</summary>
    public double CountObserved()
    {
        double observed = 0;
        ForEach((slab, _) => observed += ObservedEntries.Count(slab.Span));
        return observed;
    }

    /// <summary>The largest magnitude, and an entry that has it.</summary>
    public (double Magnitude, int[] Index) Largest()
    {
        (double Magnitude, int[] Index) largest = (0, []);
        ForEach((slab, start) =>
        {
            int position = TensorPrimitives.IndexOfMaxMagnitude<double>(slab.Span);
            if (Math.Abs(slab.Span[position]) > largest.Magnitude)
            {
                largest = (Math.Abs(slab.Span[position]), Shapes.IndexAt(position + ((long)start * slab.After(0)), data.Shape));
            }
        });
        return largest;
    }

    /// <summary>The same slices in memory.</summary>
    public ArraySlabs Hold()
    {
        int[] shape = [data.Count, .. data.Shape[1..]];
        var held = new TensorView(GC.AllocateUninitializedArray<double>(Shapes.Length(shape)), shape);
        ForEach((slab, start) => slab.Span.CopyTo(held.Slab(start - data.First, slab.Shape[0], workspace).Span));
        return new ArraySlabs(held, data.Shape, data.First);
    }

    /// <summary>The <paramref name="count"/> entries that are not NaN, and what other slabs hold in the same places.</summary>
    public (SparseTensor Entries, double[]? Beside) List(int count, Slabs? other)
    {
        var entries = new SparseTensor(data.Shape, Array.ConvertAll(data.Shape, _ => new int[count]), new double[count]);
        double[]? beside = other is null ? null : new double[count];
        int listed = 0;
        ForEach((slab, start) =>
        {
            int end = listed + ObservedEntries.Count(slab.Span);
            ObservedEntries.List(slab, start, entries, listed..end);
            Span<double> others = other is null ? [] : other.Read(start, workspace).Span;
            for (int cell = 0; cell < others.Length && listed < end; cell++)
            {
                beside![listed] = others[cell];
                listed += double.IsNaN(slab.Span[cell]) ? 0 : 1;
            }

            listed = end;
        });
        return (entries, beside);
    }

    /// <summary>Shows each slab with the number of its first slice.</summary>
    public void ForEach(Action<TensorView, int> visit)
    {
        for (int start = data.First; start < data.First + data.Count; start += data.Step)
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = workspace.Scope();
            visit(data.Read(start, workspace), start);
        }
    }
}
