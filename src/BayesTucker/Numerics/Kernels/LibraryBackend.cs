namespace BayesTucker.Kernels;

/// <summary>
/// What the back ends on other libraries share: batches as loops, empty operands, and the checks that libraries differ on.
/// </summary>
internal abstract class LibraryBackend : IBackend
{
    public void Multiply(MatrixView a, MatrixView b, MatrixView c, bool accumulate = false)
    {
        Pinning.RequireProduct(a, b, c);
        if (c.Rows > 0 && c.Columns > 0 && a.Columns > 0)
        {
            Product(a, b, c, accumulate);
        }
        else if (!accumulate)
        {
            c.Clear();
        }
    }

    public void MultiplyEach(MatrixView a, MatrixView b, MatrixView c, int count)
    {
        for (int i = 0; i < count; i++)
        {
            Multiply(a, Nth(b, i), Nth(c, i));
        }
    }

    public void SumProducts(MatrixView a, MatrixView b, MatrixView c, int count)
    {
        c.Clear();
        for (int i = 0; i < count; i++)
        {
            Multiply(Nth(a, i), Nth(b, i).T, c, accumulate: true);
        }
    }

    public void AddGram(MatrixView a, MatrixView c, int count = 1)
    {
        Pinning.RequireProduct(a, a.T, c);
        for (int i = 0; i < count && a.Rows > 0 && a.Columns > 0; i++)
        {
            AddLowerGram(Nth(a, i), c);
        }

        Packing.Mirror(c);
    }

    public bool Cholesky(MatrixView a)
    {
        if (!double.IsFinite(Triangles.Largest(a)) || (a.Rows > 0 && !Factor(a)))
        {
            return false;
        }

        Triangles.ClearUpper(a);
        for (int i = 0; i < a.Rows; i++)
        {
            if (!(a[i, i] > 0))
            {
                return false;
            }
        }

        return true;
    }

    public void InvertFromCholesky(MatrixView l)
    {
        Pinning.RequireSquare(l);
        if (l.Rows > 0)
        {
            Invert(l);
            Packing.Mirror(l);
        }
    }

    public void SymmetricEigen(MatrixView a, Span<double> values)
    {
        Triangles.RequireFinite(a);
        values = values[..a.Rows];
        if (values.IsEmpty)
        {
            return;
        }

        RisingEigen(a, values);
        values.Reverse();
        for (int i = 0, k = a.Rows - 1; i < k; i++, k--)
        {
            Span<double> first = a.Row(i), second = a.Row(k);
            for (int j = 0; j < first.Length; j++)
            {
                (first[j], second[j]) = (second[j], first[j]);
            }
        }
    }

    protected abstract void Product(MatrixView a, MatrixView b, MatrixView c, bool accumulate);

    /// <summary>C += AAᵀ. Here and below, only the lower triangle of a symmetric or triangular matrix counts.</summary>
    protected virtual void AddLowerGram(MatrixView a, MatrixView c) => Product(a, a.T, c, accumulate: true);

    protected abstract bool Factor(MatrixView a);

    protected abstract void Invert(MatrixView l);

    /// <summary>Eigenvectors in rows, by rising eigenvalue.</summary>
    protected abstract void RisingEigen(MatrixView a, Span<double> values);

    private static MatrixView Nth(MatrixView a, int i) => a.Shifted(i * a.Rows * a.Columns);
}
