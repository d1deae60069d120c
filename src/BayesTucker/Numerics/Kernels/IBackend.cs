namespace BayesTucker.Kernels;

/// <summary>
/// The dense linear algebra that a fit needs. An instance serves one fit, and one call at a time.
/// Inputs may be transposed views; outputs are row-major and never overlap an input.
/// Of a symmetric input only the lower triangle is read.
/// </summary>
internal interface IBackend
{
    /// <summary>C = AB, or C += AB.</summary>
    void Multiply(MatrixView a, MatrixView b, MatrixView c, bool accumulate = false);

    /// <summary>Cᵢ = ABᵢ for i below <paramref name="count"/>, where the Bᵢ and the Cᵢ each lie back to back.</summary>
    void MultiplyEach(MatrixView a, MatrixView b, MatrixView c, int count);

    /// <summary>C = Σ AᵢBᵢᵀ for i below <paramref name="count"/>, where the row-major Aᵢ and Bᵢ each lie back to back.</summary>
    void SumProducts(MatrixView a, MatrixView b, MatrixView c, int count);

    /// <summary>C += Σ AᵢAᵢᵀ (SYRK) in both triangles, where the Aᵢ lie back to back.</summary>
    void AddGram(MatrixView a, MatrixView c, int count = 1);

    /// <summary>
    /// Overwrites a symmetric matrix with L of LLᵀ, zero above the diagonal. False if it is not positive definite.
    /// </summary>
    bool Cholesky(MatrixView a);

    /// <summary>Overwrites L from <see cref="Cholesky"/> with (LLᵀ)⁻¹, in both triangles.</summary>
    void InvertFromCholesky(MatrixView l);

    /// <summary>Overwrites a symmetric matrix with its eigenvectors, one in each row, by falling eigenvalue.</summary>
    /// <exception cref="ArithmeticException">The matrix holds NaN or infinity.</exception>
    void SymmetricEigen(MatrixView a, Span<double> values);
}
