using PureHDF;

namespace Skerry.Reading;

/// <summary>Counts the reads of data, as opposed to those of the file's structure.</summary>
internal sealed class Hdf5Stream(string path, CancellationToken cancellation) : GuardedFile(path, cancellation), IDatasetStream
{
    public long DataReads { get; private set; }

    public void ReadDataset(Span<byte> buffer)
    {
        DataReads++;
        ReadExactly(buffer);
    }
}
