using BayesTucker.Kernels;

namespace BayesTucker.Tests.Kernels;

/// <summary>Test matrices set in NaN, so that a stray read spoils the result and a stray write shows.</summary>
internal static class Matrices
{
    public static MatrixView Matrix(
        this Random random, int rows, int columns, bool transposed = false, int gap = 3, int count = 1)
    {
        if (transposed)
        {
            return random.Matrix(columns, rows, false, gap, count).T;
        }

        var data = new double[(count * rows * (columns + gap)) + 22];
        Array.Fill(data, double.NaN);
        var all = new MatrixView(data, 11, count * rows, columns, columns + gap, 1);
        for (int i = 0; i < all.Rows; i++)
        {
            foreach (ref double entry in all.Row(i))
            {
                entry = random.NextDouble() - 0.5;
            }
        }

        return all.RowRange(0, rows);
    }

    public static MatrixView PositiveDefinite(this Random random, int n)
    {
        var a = random.Matrix(n, n);
        for (int i = 0; i < n; i++)
        {
            a[i, i] += 1 + Math.Sqrt(n);
            for (int j = 0; j < i; j++)
            {
                a[j, i] = a[i, j];
            }
        }

        return a;
    }

    public static MatrixView Twin(this MatrixView a) => a with { Data = [.. a.Data] };

    public static MatrixView Nth(this MatrixView a, int i) => a.Shifted(i * a.Rows * a.Columns);

    public static MatrixView Identity(int n)
    {
        var identity = new MatrixView(n, n);
        for (int i = 0; i < n; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }

    public static MatrixView Times(this MatrixView a, MatrixView b)
    {
        var c = new MatrixView(a.Rows, b.Columns);
        Multiply(a, b, c, false);
        return c;
    }

    public static void Multiply(MatrixView a, MatrixView b, MatrixView c, bool accumulate)
    {
        for (int i = 0; i < c.Rows; i++)
        {
            for (int j = 0; j < c.Columns; j++)
            {
                double sum = accumulate ? c[i, j] : 0;
                for (int k = 0; k < a.Columns; k++)
                {
                    sum += a[i, k] * b[k, j];
                }

                c[i, j] = sum;
            }
        }
    }

    /// <summary>Compares the whole storage, with the NaN around the entries.</summary>
    public static void ShouldMatch(this MatrixView actual, MatrixView expected, double tolerance = 1e-11)
    {
        actual.Data.Length.Should().Be(expected.Data.Length);
        for (int i = 0; i < actual.Data.Length; i++)
        {
            double x = actual.Data[i], y = expected.Data[i];
            if (double.IsNaN(y) ? !double.IsNaN(x) : !(Math.Abs(x - y) <= tolerance))
            {
                Assert.Fail($"Number {i - actual.Offset} of {actual} is {x}, not {y}.");
            }
        }
    }
}
