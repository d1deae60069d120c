using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>
/// The symmetric eigenproblem: Householder reflections to tridiagonal form, then the QL iteration with Wilkinson's shift
/// (Golub and Van Loan, section 8.3). Reflections and rotations are recorded, and then applied to the eigenvectors one
/// band of columns at a time, which keeps the band in cache and lets threads share the work without changing a bit.
/// </summary>
internal sealed unsafe class Eigensolver
{
    private const double Epsilon = 2.220446049250313e-16;

    // In a matrix scaled to 1, a number below this counts as zero. Its square is still a normal number.
    private const double Negligible = 1e-140;

    // An eigenvalue takes fewer than two sweeps on average. LAPACK gives up at the same number.
    private const int MostSweepsEach = 30;

    // Rotations are applied in batches, so that a band of the vectors is loaded once for many. A smaller matrix than this
    // has too little work in a batch to repay waking threads.
    private const int SweepsPerBatch = 64;
    private const int SmallestThreaded = 96;

    private readonly Workers _workers;
    private readonly Action<int, int> _reflect, _rotate;
    private double[] _numbers = [];
    private int[] _integers = [];

    // The call in progress. Rows are padded with zeros to whole cache lines.
    private int _n, _stride, _items, _sweepCount;
    private double* _a, _z, _diagonal, _offDiagonal, _turns;
    private int* _sweeps;

    public Eigensolver(Workers workers) => (_workers, _reflect, _rotate) = (workers, Reflect, Rotate);

    [MethodImpl(Simd.Hot)]
    public void Solve(in MatrixView a, Span<double> values)
    {
        // Scaling by a power of two is exact, and keeps every square in range.
        double largest = Triangles.RequireFinite(a);
        int n = _n = a.Rows, exponent = largest == 0 ? 0 : Math.Clamp(Math.ILogB(largest), -1022, 1022);
        values = values[..n];

        // An odd number of cache lines spreads a column over all the sets of the cache.
        nint stride = _stride = Padded(n) | 8;
        _items = n < SmallestThreaded ? 1 : (n + Bands.Widest - 1) / Bands.Widest;
        long cleared = ((2L * n) + 5) * stride;
        fixed (double* numbers = Scratch.AtLeast(ref _numbers, cleared + (2L * SweepsPerBatch * n) + 8))
        fixed (int* integers = Scratch.AtLeast(ref _integers, n + (2 * SweepsPerBatch)))
        {
            _a = Simd.Align(numbers);
            _z = _a + ((n + 1) * stride);
            _diagonal = _z + (n * stride);
            _offDiagonal = _diagonal + stride;
            _turns = _a + cleared;
            _sweeps = integers + n;
            new Span<double>(_a, (int)cleared).Clear();

            Load(a, Math.ScaleB(1, -exponent));
            Tridiagonalise(_offDiagonal + stride, _offDiagonal + (2 * stride));
            _workers.For(_items, _reflect);
            Diagonalise();
            Unload(a, values, integers, Math.ScaleB(1, exponent));
        }
    }

    private static int Padded(int length) => (length + 7) & ~7;

    /// <summary>Turns x into u, so that I − uuᵀ maps x to a multiple of the last axis, and returns that multiple.</summary>
    [MethodImpl(Simd.Inline)]
    private static double MakeReflection(double* x, int length)
    {
        double last = x[length - 1], others = Vectors.Dot(x, x, length - 1), image = last, scale = 0;
        if (others > Negligible * Negligible)
        {
            image = -Math.CopySign(Math.Sqrt(others + (last * last)), last);
            scale = 1 / Math.Sqrt(image * (image - last));
        }

        x[length - 1] = last - image;
        for (int k = 0; k < length; k++)
        {
            x[k] *= scale;
        }

        return image;
    }

    [MethodImpl(Simd.Hot)]
    private void Load(in MatrixView a, double scale)
    {
        nint stride = _stride;
        for (int i = 0; i < _n; i++)
        {
            ReadOnlySpan<double> row = a.Row(i)[..(i + 1)];
            for (int j = 0; j < row.Length; j++)
            {
                _a[(i * stride) + j] = _a[(j * stride) + i] = scale * row[j];
            }

            _z[(i * stride) + i] = 1;
        }
    }

    /// <summary>
    /// Works from the last row up, and leaves each row's reflection in its place. Both work vectors start as zeros.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Tridiagonalise(double* w, double* p)
    {
        for (int i = _n - 1; i >= 0; i--)
        {
            // The update by the reflection v is still to be made, and this row needs it first.
            double* u = _a + ((nint)i * _stride), v = u + _stride;
            Vectors.AddScaled(-v[i], w, u, i + 1);
            Vectors.AddScaled(-w[i], v, u, i + 1);
            _diagonal[i] = u[i];
            new Span<double>(u + i, Padded(i + 1) - i).Clear();
            if (i == 0)
            {
                break;
            }

            _offDiagonal[i - 1] = MakeReflection(u, i);
            var loop = new ReductionLoop(_a, _stride, i, v, w, u, p);
            Bands.Run(ref loop, 0, Padded(i), crowded: true);
            Vectors.AddScaled(-0.5 * Vectors.Dot(u, p, i), u, p, i);
            new Span<double>(p + i, Padded(i) - i).Clear();
            double* spare = w;
            w = p;
            p = spare;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Diagonalise()
    {
        double* d = _diagonal, e = _offDiagonal, turn = _turns;
        double size = 0;
        long sweepsLeft = (long)MostSweepsEach * _n;
        _sweepCount = 0;
        for (int low = 0; low < _n; low++)
        {
            while (true)
            {
                // The number after the last of e is zero, and ends the search.
                size = Math.Max(size, Math.Abs(d[low]) + Math.Abs(e[low]));
                double small = Math.Max(0.5 * Epsilon * size, Negligible);
                int high = low;
                while (Math.Abs(e[high]) > small)
                {
                    high++;
                }

                if (high == low)
                {
                    break;
                }

                if (--sweepsLeft < 0)
                {
                    throw new ArithmeticException("The eigenvalues of a symmetric matrix did not converge.");
                }

                Sweep(d + low, e + low, high - low, turn);
                turn += 2 * (high - low);
                _sweeps[2 * _sweepCount] = low;
                _sweeps[(2 * _sweepCount) + 1] = high;
                if (++_sweepCount == SweepsPerBatch)
                {
                    _workers.For(_items, _rotate);
                    _sweepCount = 0;
                    turn = _turns;
                }
            }
        }

        _workers.For(_items, _rotate);
    }

    /// <summary>One shifted QL step on rows 0 to <paramref name="high"/>, between which no e is negligible.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Sweep(double* d, double* e, nint high, double* turn)
    {
        double gap = 0.5 * (d[1] - d[0]), square = e[0] * e[0];
        double shift = d[0] - (square / (gap + Math.CopySign(Math.Sqrt((gap * gap) + square), gap)));
        double pivot = d[high] - shift, cosine = 1, sine = 0;
        for (nint i = high - 1; i >= 0; i--, turn += 2)
        {
            double coupling = cosine * e[i], passed = cosine * pivot, shifted = d[i] - shift;
            double length = Math.Sqrt((pivot * pivot) + (e[i] * e[i]));
            e[i + 1] = sine * length;
            turn[0] = cosine = pivot / length;
            turn[1] = sine = e[i] / length;
            pivot = (cosine * shifted) - (sine * coupling);
            d[i + 1] = passed + (sine * ((cosine * coupling) + (sine * shifted))) + shift;
        }

        e[0] = sine * pivot;
        d[0] = (cosine * pivot) + shift;
    }

    /// <summary>Sorts by insertion, which costs little beside the rest and keeps equal eigenvalues in their order.</summary>
    [MethodImpl(Simd.Hot)]
    private void Unload(in MatrixView a, Span<double> values, int* order, double scale)
    {
        for (int i = 0; i < _n; i++)
        {
            int place = i;
            for (; place > 0 && _diagonal[order[place - 1]] < _diagonal[i]; place--)
            {
                order[place] = order[place - 1];
            }

            order[place] = i;
        }

        for (int i = 0; i < _n; i++)
        {
            values[i] = scale * _diagonal[order[i]];
            new Span<double>(_z + ((nint)order[i] * _stride), _n).CopyTo(a.Row(i));
        }
    }

    private void Reflect(int item, int worker)
    {
        var loop = new ReflectionLoop(_a, _z, _stride, _n);
        Bands.Run(ref loop, Edge(item), Edge(item + 1));
    }

    private void Rotate(int item, int worker)
    {
        var loop = new RotationLoop(_z, _stride, _sweeps, _sweepCount, _turns);
        Bands.Run(ref loop, Edge(item), Edge(item + 1));
    }

    private int Edge(int item) => item == _items ? Padded(_n) : item * Bands.Widest;
}
