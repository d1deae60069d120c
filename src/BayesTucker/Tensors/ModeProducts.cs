using BayesTucker.Kernels;

namespace BayesTucker.Tensors;

/// <summary>The tensor verbs. None makes a transposed copy, and each result lies in the workspace's scratch.</summary>
internal static class ModeProducts
{
    /// <summary>A scratch tensor with arbitrary contents.</summary>
    public static TensorView Tensor(this Workspace workspace, ReadOnlySpan<int> shape) => workspace.Tensor(shape, 0, shape[0]);

    /// <summary>A scratch tensor of the given shape, but with <paramref name="size"/> slices in one mode.</summary>
    public static TensorView Tensor(this Workspace workspace, ReadOnlySpan<int> shape, int mode, int size)
    {
        var changed = workspace.ShapeWith(shape, mode, size);
        return new TensorView(workspace.Numbers(Shapes.Length(changed)), changed);
    }

    public static ArraySegment<int> ShapeWith(this Workspace workspace, ReadOnlySpan<int> shape, int mode, int size)
    {
        var changed = workspace.Integers(shape.Length);
        shape.CopyTo(changed);
        changed[mode] = size;
        return changed;
    }

    /// <summary>X ×ₙ M.</summary>
    public static TensorView ModeProduct(this Workspace workspace, TensorView x, MatrixView matrix, int mode)
    {
        var result = workspace.Tensor(x.Shape, mode, matrix.Rows);
        workspace.ModeProduct(x, matrix, mode, result);
        return result;
    }

    /// <summary>X ×ₙ M, into <paramref name="result"/>.</summary>
    public static void ModeProduct(this Workspace workspace, TensorView x, MatrixView matrix, int mode, TensorView result)
    {
        int before = x.Before(mode), size = x.Shape[mode], after = x.After(mode);
        if (after == 1)
        {
            workspace.Backend.Multiply(x.AsMatrix(before, size), matrix.T, result.AsMatrix(before, matrix.Rows));
        }
        else
        {
            workspace.Backend.MultiplyEach(matrix, x.AsMatrix(size, after), result.AsMatrix(matrix.Rows, after), before);
        }
    }

    /// <summary>X ×ₙ Mₙ over every mode but <paramref name="skip"/>. A default matrix leaves its mode alone too.</summary>
    public static TensorView Multiply(this Workspace workspace, TensorView x, ReadOnlySpan<MatrixView> matrices, int skip = -1) =>
        workspace.Multiply(x, matrices, skip, transpose: false);

    /// <summary>X ×ₙ Mₙᵀ over every mode but <paramref name="skip"/>. A default matrix leaves its mode alone too.</summary>
    public static TensorView Project(this Workspace workspace, TensorView x, ReadOnlySpan<MatrixView> matrices, int skip = -1) =>
        workspace.Multiply(x, matrices, skip, transpose: true);

    /// <summary>X ×ₙ Mₙ, or X ×ₙ Mₙᵀ, over all modes but <paramref name="skip"/>, into <paramref name="result"/>.</summary>
    public static void Multiply(
        this Workspace workspace,
        TensorView x,
        ReadOnlySpan<MatrixView> matrices,
        TensorView result,
        int skip = -1,
        bool transpose = false)
    {
        using var scope = workspace.Scope();
        ReadOnlySpan<int> order = CheapestOrder(workspace, matrices, skip, transpose);
        if (order.IsEmpty)
        {
            x.Span.CopyTo(result.Span);
            return;
        }

        foreach (int mode in order[..^1])
        {
            x = workspace.ModeProduct(x, transpose ? matrices[mode].T : matrices[mode], mode);
        }

        workspace.ModeProduct(x, transpose ? matrices[order[^1]].T : matrices[order[^1]], order[^1], result);
    }

    /// <summary>X₍ₙ₎Y₍ₙ₎ᵀ, for tensors that agree in every other mode.</summary>
    public static MatrixView Contract(this Workspace workspace, TensorView x, TensorView y, int mode)
    {
        int before = x.Before(mode), after = x.After(mode), rows = x.Shape[mode], columns = y.Shape[mode];
        var result = workspace.Matrix(rows, columns);
        if (after == 1)
        {
            workspace.Backend.Multiply(x.AsMatrix(before, rows).T, y.AsMatrix(before, columns), result);
        }
        else
        {
            workspace.Backend.SumProducts(x.AsMatrix(rows, after), y.AsMatrix(columns, after), result, before);
        }

        return result;
    }

    /// <summary>Adds X₍ₙ₎X₍ₙ₎ᵀ to <paramref name="gram"/>.</summary>
    public static void AddGram(this Workspace workspace, TensorView x, int mode, MatrixView gram)
    {
        int before = x.Before(mode), size = x.Shape[mode], after = x.After(mode);
        if (after == 1)
        {
            workspace.Backend.AddGram(x.AsMatrix(before, size).T, gram);
        }
        else
        {
            workspace.Backend.AddGram(x.AsMatrix(size, after), gram, before);
        }
    }

    private static TensorView Multiply(
        this Workspace workspace, TensorView x, ReadOnlySpan<MatrixView> matrices, int skip, bool transpose)
    {
        var shape = workspace.ShapeWith(x.Shape, 0, x.Shape[0]);
        for (int n = 0; n < matrices.Length; n++)
        {
            if (n != skip && matrices[n].Data is not null)
            {
                shape[n] = transpose ? matrices[n].Columns : matrices[n].Rows;
            }
        }

        var result = new TensorView(workspace.Numbers(Shapes.Length(shape)), shape);
        workspace.Multiply(x, matrices, result, skip, transpose);
        return result;
    }

    /// <summary>Swapping two neighbouring products saves work when it sorts them by 1/columns − 1/rows.</summary>
    private static ArraySegment<int> CheapestOrder(
        Workspace workspace, ReadOnlySpan<MatrixView> matrices, int skip, bool transpose)
    {
        var order = workspace.Integers(matrices.Length);
        Span<double> keys = workspace.Numbers(matrices.Length);
        int count = 0;
        for (int n = 0; n < matrices.Length; n++)
        {
            if (n == skip || matrices[n].Data is null)
            {
                continue;
            }

            double key = ((1.0 / matrices[n].Columns) - (1.0 / matrices[n].Rows)) * (transpose ? -1 : 1);
            int place = count++;
            for (; place > 0 && keys[place - 1] > key; place--)
            {
                (keys[place], order[place]) = (keys[place - 1], order[place - 1]);
            }

            (keys[place], order[place]) = (key, n);
        }

        return order[..count];
    }
}
