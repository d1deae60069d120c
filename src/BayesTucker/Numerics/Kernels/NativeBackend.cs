namespace BayesTucker.Kernels;

/// <summary>A native BLAS and LAPACK, without copies: a row-major matrix is its own transpose in Fortran's order.</summary>
internal sealed unsafe class NativeBackend(Lapack library, int threads) : LibraryBackend
{
    private double[] _work = [];
    private long[] _integers = [];

    protected override void Product(MatrixView a, MatrixView b, MatrixView c, bool accumulate)
    {
        using var limit = new ThreadLimit(library, threads);
        fixed (double* pa = a, pb = b, pc = c)
        {
            library.Gemm(
                IsTransposed(b), IsTransposed(a), c.Columns, c.Rows, a.Columns, pb, Lead(b), pa, Lead(a),
                accumulate ? 1 : 0, pc, Lead(c));
        }
    }

    protected override void AddLowerGram(MatrixView a, MatrixView c)
    {
        if (!library.HasSyrk)
        {
            base.AddLowerGram(a, c);
            return;
        }

        using var limit = new ThreadLimit(library, threads);
        fixed (double* pa = a, pc = c)
        {
            library.Syrk(!IsTransposed(a), a.Rows, a.Columns, pa, Lead(a), pc, Lead(c));
        }
    }

    protected override bool Factor(MatrixView a)
    {
        using var limit = new ThreadLimit(library, threads);
        fixed (double* pa = a)
        {
            return library.Potrf(a.Rows, pa, Lead(a)) == 0;
        }
    }

    protected override void Invert(MatrixView l)
    {
        using var limit = new ThreadLimit(library, threads);
        fixed (double* pl = l)
        {
            Check("dpotri", library.Potri(l.Rows, pl, Lead(l)));
        }
    }

    protected override void RisingEigen(MatrixView a, Span<double> values)
    {
        using var limit = new ThreadLimit(library, threads);
        fixed (double* pa = a, pv = values)
        {
            double workSize = 0;
            long integersSize = 0;
            Check("dsyevd", library.Syevd(a.Rows, pa, Lead(a), pv, &workSize, -1, &integersSize, -1));
            fixed (double* work = Scratch.AtLeast(ref _work, (long)workSize))
            fixed (long* integers = Scratch.AtLeast(ref _integers, integersSize))
            {
                Check("dsyevd", library.Syevd(a.Rows, pa, Lead(a), pv, work, (long)workSize, integers, integersSize));
            }
        }
    }

    private static bool IsTransposed(MatrixView a) => a.ColumnStride != 1 && a.Columns > 1;

    /// <summary>The leading dimension, which BLAS wants no shorter than a row even where there is only one row.</summary>
    private static int Lead(MatrixView a) =>
        IsTransposed(a) ? Math.Max(a.ColumnStride, a.Rows) : Math.Max(a.RowStride, a.Columns);

    private void Check(string routine, int status)
    {
        if (status != 0)
        {
            throw new ArithmeticException($"The routine {routine} of '{library.Name}' failed with status {status}.");
        }
    }

    /// <summary>Holds the library to the fit's threads for one call, and then leaves it as the application set it.</summary>
    private readonly struct ThreadLimit(Lapack library, int threads) : IDisposable
    {
        private readonly int _before = library.LimitThreads(threads);

        public void Dispose() => library.LimitThreads(_before);
    }
}
