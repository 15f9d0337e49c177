using PureHDF.VOL.Native;

namespace Skerry.Reading;

/// <summary>
/// The chunks of one read. A matrix is walked row by row, so all the chunks that lie side by side must be at hand; a list needs only
/// the last. HDF5 takes a chunk that its index lacks for zeros. Writers of these formats leave none out, so here it is damage.
/// </summary>
internal sealed class ChunkBand(Hdf5Stream stream, NativeDataset dataset) : IReadingChunkCache
{
    private readonly Dictionary<ulong, Memory<byte>> chunks = [];

    public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader)
    {
        if (chunks.TryGetValue(chunkIndex, out var chunk))
        {
            return chunk;
        }

        if (dataset.Space.Rank == 1)
        {
            chunks.Clear();
        }

        var readsBefore = stream.DataReads;
        chunk = chunkReader();
        chunks[chunkIndex] = chunk;
        return stream.DataReads > readsBefore ? chunk : throw Hdf5File.Damaged(dataset.Name, "has a part that was never written");
    }
}
