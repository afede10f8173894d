        //      A tile of 32-bit sums: a thread has a row of it, and a lane a column.
        vint32  tile::sum;
        vint16  tile::low;
        vint16  tile::high;

        _kernel_ void tile::start() {
        sum     = 0;
        }

        //      Only 12-bit data can leave a pcore, so a sum of up to 23 bits leaves as high × 2048 + low.
        _kernel_ void tile::split() {
        vint32  rest;
        rest    = sum >> 3;
        rest    = rest >> 3;
        rest    = rest >> 3;
        high    = rest >> 2;
        sum     -= high * 1024;
        sum     -= high * 1024;
        low     = sum;
        }
