using System.Numerics;
using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>
/// Matrix products on a fit's threads. The threads share out the entries of C, which changes no entry's arithmetic.
/// Where C is small and the sum is long they share out parts of the sum, whose number follows from the shape alone.
/// </summary>
internal sealed unsafe class Gemm
{
    // Multiply-adds that repay handing an item to another thread: about 10 µs.
    private const long ItemWork = 200_000;

    // A small result gives threads too few blocks, so its sum is cut into parts, each with a copy of the result to add up.
    private const int SmallResult = 128 * 128, MostParts = 32, LeastPartDepth = 512;

    // A block is at least a strip wide. A thread gets several, to even out the load, only if each stays this long.
    private const int LeastBlock = 24, LongBlock = 1024, MostBlocksEach = 8;

    // A diagonal so far up that no entry lies above it.
    private const int Everything = 1 << 30;

    private readonly Workers _workers;
    private readonly int _lanes;
    private readonly double[][] _buffers;
    private readonly Action<int, int> _runBatch, _runSideBySide, _runPart, _runBlock;
    private double[] _partSums = [];

    // The call in progress.
    private Product _product;
    private Blocking _plan;
    private int _items, _batch;
    private double* _sums;

    public Gemm(Workers workers, int lanes)
    {
        (_workers, _lanes) = (workers, lanes);
        _buffers = new double[Math.Max(1, workers.Count)][];
        Array.Fill(_buffers, []);
        (_runBatch, _runSideBySide, _runPart, _runBlock) = (RunBatch, RunSideBySide, RunPart, RunBlock);
    }

    /// <summary>C = Σ AᵢBᵢ if <paramref name="gain"/> is zero, and otherwise C += gain Σ AᵢBᵢ.</summary>
    /// <param name="a">The first Aᵢ. The others follow back to back.</param>
    /// <param name="b">The first Bᵢ.</param>
    /// <param name="c">The row-major result.</param>
    /// <param name="gain">Zero, or the multiple to add.</param>
    /// <param name="terms">The number of terms.</param>
    /// <param name="lower">Leaves what lies above the diagonal unspecified.</param>
    [MethodImpl(Simd.Hot)]
    public void Multiply(in MatrixView a, in MatrixView b, in MatrixView c, double gain, int terms = 1, bool lower = false)
    {
        fixed (double* pa = &a.Origin(terms), pb = &b.Origin(terms), pc = c)
        {
            if (!Describe(a, b, c, pa, pb, pc, gain, terms))
            {
                return;
            }

            long size = (long)c.Rows * c.Columns, depth = (long)a.Columns * terms, work = size * depth;
            if (IsTiny(in _product))
            {
                RunTiny(pb, pc, 1);
                return;
            }

            _product.Diagonal = lower ? 0 : Everything;
            _plan = new Blocking(in _product, _lanes);
            long parts = size > SmallResult ? 1 : Math.Min(Math.Min(work / (2 * ItemWork), depth / LeastPartDepth), MostParts);
            if (parts > 1 && (terms == 1 || terms >= parts || terms >= 8))
            {
                // A power of two shares out evenly on most machines.
                SumParts(1 << (int)long.Log2(terms == 1 ? parts : Math.Min(parts, terms)), c);
                return;
            }

            // Each block packs the shared operand anew, so there are more blocks than threads only where that is cheap.
            int longer = Math.Max(c.Rows, c.Columns), threads = _workers.Count;
            long most = threads == 1 ? 1 : threads * Math.Clamp(longer / (LongBlock * threads), 1, MostBlocksEach);
            _items = (int)Math.Max(1, Math.Min(Math.Min(work / ItemWork, longer / LeastBlock), most));
            _workers.For(_items, _runBlock);
        }
    }

    /// <summary>Cᵢ = ABᵢ, where the Bᵢ and the Cᵢ each lie back to back.</summary>
    [MethodImpl(Simd.Hot)]
    public void MultiplyEach(in MatrixView a, in MatrixView b, in MatrixView c, int count)
    {
        long each = (long)c.Rows * c.Columns * a.Columns;
        bool narrow = count > 1 && SideBySide.Pays(c.Rows, a.Columns, c.Columns, _lanes) && b.ColumnStride == 1;
        bool areFewAndLarge =
            count % _workers.Count != 0 && count < MostBlocksEach / 2 * _workers.Count && each >= MostBlocksEach * ItemWork;
        if (!narrow && (count <= 1 || each == 0 || areFewAndLarge || a.Columns >= 2 * LeastPartDepth))
        {
            // These are threaded within. Only the last condition can change the rounding, and it looks at the shape alone.
            for (int i = 0; i < count; i++)
            {
                Multiply(a, b.Shifted(i * b.Rows * b.Columns), c.Shifted(i * c.Rows * c.Columns), 0);
            }

            return;
        }

        fixed (double* pa = a, pb = &b.Origin(count), pc = &c.Origin(count))
        {
            Describe(a, b, c, pa, pb, pc, 0, 1);
            _plan = narrow ? new Blocking(SideBySide.Widen(in _product), _lanes)
                : IsTiny(in _product) ? default
                : new Blocking(in _product, _lanes);
            _batch = count;
            _items = (int)Math.Clamp(each * count / ItemWork, 1, Math.Min(count, MostBlocksEach * _workers.Count));
            _workers.For(_items, narrow ? _runSideBySide : _runBatch);
        }
    }

    /// <summary>Whether the operands stay in the first-level cache as they are, so that blocks would only add overhead.</summary>
    [MethodImpl(Simd.Inline)]
    private static bool IsTiny(in Product p) => (p.Rows | p.Columns | p.Depth) < 64 && p.Terms == 1 && p.BColumn == 1;

    /// <summary>Sets up the call. False if nothing is left to compute.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Describe(
        in MatrixView a, in MatrixView b, in MatrixView c, double* pa, double* pb, double* pc, double gain, int terms)
    {
        Pinning.RequireProduct(a, b, c);
        if (a.Columns == 0 || terms == 0 || c.Rows == 0 || c.Columns == 0)
        {
            if (gain == 0)
            {
                c.Clear();
            }

            return false;
        }

        ref Product p = ref _product;
        p.A = pa;
        p.B = pb;
        p.C = pc;
        (p.Rows, p.Columns, p.Depth, p.Terms, p.Gain, p.Diagonal) = (c.Rows, c.Columns, a.Columns, terms, gain, Everything);
        (p.ARow, p.AColumn, p.ANext) = (a.RowStride, a.Columns == 1 ? 1 : a.ColumnStride, (nint)a.Rows * a.Columns);
        (p.BRow, p.BColumn, p.BNext) = (b.RowStride, b.Columns == 1 ? 1 : b.ColumnStride, (nint)b.Rows * b.Columns);
        p.CRow = c.RowStride;
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void RunTiny(double* b, double* c, int count)
    {
        ref readonly Product p = ref _product;
        Strip strip = default;
        strip.A = strip.Ahead = p.A;
        (strip.ARow, strip.AStep, strip.ATile) = (p.ARow, p.AColumn, Strip.Height(_lanes) * p.ARow);
        (strip.BRow, strip.CRow, strip.Rows, strip.Depth) = (p.BRow, p.CRow, p.Rows, p.Depth);
        (strip.Segments, strip.Gain) = (1, p.Gain);
        for (int i = 0; i < count; i++, b += p.BNext, c += p.Rows * p.Columns)
        {
            strip.B = b;
            strip.C = c;
            strip.RunAcross(p.Columns, _lanes);
        }
    }

    private void RunBatch(int item, int worker)
    {
        int start = Cut(_batch, item), end = Cut(_batch, item + 1);
        Product p = _product;
        nint cNext = (nint)p.Rows * p.Columns;
        p.B += start * p.BNext;
        p.C += start * cNext;
        if (IsTiny(in p))
        {
            RunTiny(p.B, p.C, end - start);
            return;
        }

        for (int i = start; i < end; i++, p.B += p.BNext, p.C += cNext)
        {
            Run(in p, worker);
        }
    }

    private void RunSideBySide(int item, int worker)
    {
        fixed (double* start = Buffer(worker, SideBySide.BufferSize(in _product)))
        {
            SideBySide.Run(in _product, in _plan, Cut(_batch, item), Cut(_batch, item + 1), Simd.Align(start));
        }
    }

    private void RunBlock(int item, int worker)
    {
        Product p = _product;
        bool byRows = p.Rows >= p.Columns;
        int start = Edge(item), length = Edge(item + 1) - start;
        if (byRows)
        {
            p.A += start * p.ARow;
            p.C += start * p.CRow;
            p.Rows = length;
            if (p.Diagonal == 0)
            {
                (p.Diagonal, p.Columns) = (start, Math.Min(p.Columns, start + length));
            }
        }
        else
        {
            p.B += start * p.BColumn;
            p.C += start;
            p.Columns = length;
        }

        Run(in p, worker);
    }

    /// <summary>Where a block starts along the longer side of C. The blocks of a triangle have equal areas.</summary>
    private int Edge(int item)
    {
        int length = Math.Max(_product.Rows, _product.Columns);
        double share = (double)item / _items;
        return item == _items ? length : (int)(length * (_product.Diagonal == 0 ? Math.Sqrt(share) : share)) & ~7;
    }

    private void SumParts(int parts, in MatrixView c)
    {
        int size = c.Rows * c.Columns;
        if (_partSums.Length < parts * size)
        {
            _partSums = new double[Math.Max(parts * size, 2 * _partSums.Length)];
        }

        fixed (double* sums = _partSums)
        {
            _sums = sums;
            _items = parts;
            _workers.For(parts, _runPart);
        }

        Span<double> total = _partSums.AsSpan(0, size);
        for (int part = 1; part < parts; part++)
        {
            Vectors.AddScaled(1, _partSums.AsSpan(part * size, size), total);
        }

        for (int i = 0; i < c.Rows; i++)
        {
            if (_product.Gain == 0)
            {
                c.Row(i).Clear();
            }

            Vectors.AddScaled(_product.Gain == 0 ? 1 : _product.Gain, total.Slice(i * c.Columns, c.Columns), c.Row(i));
        }
    }

    private void RunPart(int item, int worker)
    {
        Product p = _product;
        int length = p.Terms > 1 ? p.Terms : p.Depth, start = Cut(length, item), count = Cut(length, item + 1) - start;
        p.A += start * (p.Terms > 1 ? p.ANext : p.AColumn);
        p.B += start * (p.Terms > 1 ? p.BNext : p.BRow);
        (p.Terms, p.Depth) = p.Terms > 1 ? (count, p.Depth) : (1, count);
        p.C = _sums + (item * p.Rows * p.Columns);
        (p.CRow, p.Gain) = (p.Columns, 0);
        Run(in p, worker);
    }

    private int Cut(int length, int item) => (int)((long)length * item / _items);

    private void Run(in Product product, int worker)
    {
        fixed (double* start = Buffer(worker, 0))
        {
            product.Run(in _plan, Simd.Align(start));
        }
    }

    private double[] Buffer(int worker, int extra) =>
        Scratch.AtLeast(ref _buffers[worker], BitOperations.RoundUpToPowerOf2((uint)(_plan.BufferSize + extra + 8)));
}
