namespace BayesTucker.IO.Tests;

public class Hdf5Tests : FileTests
{
    [Fact]
    public void What_cannot_be_read_is_refused_with_its_remedy()
    {
        Python.Run("""
            import h5py, numpy as np
            x = np.arange(24.).reshape(2, 3, 4)
            with h5py.File('a.h5', 'w', libver='latest') as file:
                file.create_dataset('middle', data=x, chunks=(1, 2, 2), maxshape=(2, None, 4))
                file.create_dataset('paged', (140000, 2), chunks=(1, 2), maxshape=(None, 2))
                file.create_dataset('vast', (10**6, 10**3), chunks=(100, 100), maxshape=(None, 10**3))
                file.create_dataset('lzf', data=np.zeros((9, 99)), compression='lzf')
                (short := h5py.h5t.IEEE_F32LE.copy()).set_fields(15, 7, 8, 0, 7)
                short.set_precision(16)
                short.set_size(2)
                h5py.h5d.create(file.id, b'bfloat', short, h5py.h5s.create_simple(x.shape))
                layout = h5py.VirtualLayout(x.shape, float)
                layout[:] = h5py.VirtualSource('.', 'middle', x.shape)
                file.create_virtual_dataset('view', layout)
            with h5py.File('store.h5', 'w') as file:
                file.create_group('frame').attrs['pandas_type'] = np.bytes_('frame')
                file['frame/block0_values'] = x
            """, Folder);
        ShouldRefuse(At("a.h5"), "other than the first*h5repack", new() { Variable = "middle" });
        ShouldRefuse(At("a.h5"), "131,060 chunks*h5repack", new() { Variable = "paged" });
        ShouldRefuse(At("a.h5"), "never written", new() { Variable = "vast" });
        ShouldRefuse(At("a.h5"), "lzf, which is not read*h5repack", new() { Variable = "lzf" });
        ShouldRefuse(At("a.h5"), "other than IEEE's", new() { Variable = "bfloat" });
        ShouldRefuse(At("a.h5"), "virtual*h5repack", new() { Variable = "view" });
        ShouldRefuse(At("store.h5"), "a pandas store*read_hdf");
        ShouldHold(TensorFile.Read(At("store.h5"), new() { Variable = "frame/block0_values" }), Counting);
    }

    [Fact]
    public void A_changed_attribute_fails_its_checksum()
    {
        byte[] bytes = File.ReadAllBytes(Fixture("hdf.nc"));
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(0.5))]++;
        ShouldRefuse(Save("x.nc", bytes), "checksum");
    }

    [Fact]
    public void Each_chunk_is_unpacked_once()
    {
        Python.Run("""
            import h5py, numpy as np
            h5py.File('a.h5', 'w').create_dataset('x', data=np.ones((100, 100, 100)), chunks=(100, 100, 20), compression='gzip')
            """, Folder);
        long before = GC.GetAllocatedBytesForCurrentThread();
        var tensor = TensorFile.Read(At("a.h5")).Dense;
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(4 * sizeof(double) * tensor.Values.Length);
        tensor.Values.ContainsAnyExcept(1.0).Should().BeFalse();
    }
}
