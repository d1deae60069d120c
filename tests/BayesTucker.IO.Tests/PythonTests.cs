namespace BayesTucker.IO.Tests;

/// <summary>Checks against each format's usual Python reader.</summary>
public class PythonTests : FileTests
{
    private const string Imports =
        "import csv, glob, sys, nibabel, numpy as np\nfrom scipy.io import loadmat\nx = np.arange(24.).reshape(2, 3, 4)\n";

    [Fact]
    public void NumPy_SciPy_and_NiBabel_read_what_we_write()
    {
        var labelled = new TensorData(Counting, [new("site", ["Zürich", "東京"]), new("day"), new("hour")]);
        Array.ForEach(["x.npy", "x.npz", "x.mat", "x.tns", "x.csv"], name => TensorFile.Write(At(name), labelled));
        Array.ForEach(["x.nii", "x.nii.gz", "x.hdr"], name => TensorFile.Write(At(name), TensorFile.Read(Fixture("scaled.nii"))));
        TensorFile.Write(At("two.nii"), TensorFile.Read(Fixture("scaled2.nii")));
        Check("""
            same = np.testing.assert_array_equal
            for array in np.load('x.npy'), np.load('x.npz')['X'], loadmat('x.mat')['X']:
                same(array, x)
            same(np.load('x.npz')['X_labels0'], ['Z\u00fcrich', '\u6771\u4eac'])
            same([cell[0][0] for cell in loadmat('x.mat')['X_labels0']], ['Z\u00fcrich', '\u6771\u4eac'])
            same(np.loadtxt('x.tns'), np.c_[np.argwhere(x >= 0) + 1, x.ravel()])
            same([float(row['value']) for row in csv.DictReader(open('x.csv', encoding='utf-8-sig'))], x.ravel())
            for name in 'x.nii', 'x.nii.gz', 'x.hdr', 'two.nii':
                same(nibabel.load(name).get_fdata(), x)
                same(nibabel.load(name).affine[:3], [[0, -2, 0, 10], [3, 0, 0, -20], [0, 0, 4, 30]])
            """);
    }

    [Fact]
    public void Every_real_type_of_NumPy_is_read_in_either_byte_and_element_order()
    {
        Check("""
            for code in 'f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8'.split():
                for n, end in enumerate('<>'):
                    for order in 'CF':
                        np.save(f'{code}-{n}{order}.npy', x.astype(end + code, order))
            """);
        Directory.GetFiles(Folder).Should().HaveCount(44).And.AllSatisfy(path => ShouldHold(TensorFile.Read(path), Counting));
    }

    [Fact]
    public void Public_files_are_read_as_Python_reads_them()
    {
        string data = Environment.GetEnvironmentVariable("BAYESTUCKER_DATA");
        Assert.SkipWhen(string.IsNullOrEmpty(data), "BAYESTUCKER_DATA does not name the folder of public data.");
        Check($$"""
            for path in glob.glob(r'{{data}}/formats/nifti/**/*.nii*', recursive=True):
                np.savez(path.replace('\\', '/').split('/formats/')[1].replace('/', '@'), **{'': nibabel.load(path).get_fdata()})
            for path in glob.glob(r'{{data}}/formats/mat/*.mat'):
                if 'hdf5' not in path:
                    real = {name: a for name, a in loadmat(path).items() if isinstance(a, np.ndarray) and a.dtype.kind in 'fiu'}
                    real and np.savez('mat@' + path.replace('\\', '/').split('/')[-1], **real)
            """);
        Directory.GetFiles(Folder).Should().HaveCountGreaterThan(30).And.AllSatisfy(expected =>
        {
            string path = Path.Combine(data, "formats", Path.GetFileNameWithoutExtension(expected).Replace('@', '/'));
            var names = TensorFile.List(expected).Select(array => array.Name.Length > 0 ? array.Name : null);
            foreach (var options in names.Select(name => new ReadOptions { Variable = name }))
            {
                var (ours, theirs) = (TensorFile.Read(path, options).Dense, TensorFile.Read(expected, options).Dense);
                ours.Shape.Should().Equal(theirs.Shape, path);
                ours.Values.SequenceEqual(theirs.Values).Should().BeTrue(path);
            }
        });
    }

    private void Check(string script) => Python.Run(Imports + script, Folder);
}
