# Build from the top of the repository: docker build -f docker/Dockerfile -t intfolio .

ARG GO_IMAGE=golang:1.26-bookworm
ARG BASE_IMAGE=debian:bookworm-slim

FROM ${GO_IMAGE} AS build
ARG GOPROXY
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.version=${VERSION}" -o /out/bin/ ./cmd/intfolio \
    && mkdir -p /out/share/intfolio /out/share/doc/intfolio \
    && cp -R testdata /out/share/intfolio \
    && rm -f /out/share/intfolio/testdata/*.go \
    && cp docker/NOTICE /out/share/doc/intfolio \
    && bash scripts/licences >/out/share/doc/intfolio/THIRD-PARTY-LICENCES.txt \
    && chmod -R a+rX /out

FROM ${BASE_IMAGE}
RUN apt-get -qq -o Acquire::Retries=3 update \
    && DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 install --no-install-recommends 4ti2 \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 1000 --user-group --no-create-home --home-dir /work intfolio \
    && install -d -o intfolio -g intfolio /work
COPY --from=build /out/ /usr/local/
LABEL org.opencontainers.image.title="intfolio" \
      org.opencontainers.image.description="Provably best portfolios in whole shares. Contains 4ti2 (GPL-2.0-or-later): see /usr/local/share/doc/intfolio/NOTICE."
USER 1000:1000
WORKDIR /work
ENTRYPOINT ["intfolio"]
CMD ["frontier", "/usr/local/share/intfolio/testdata/eurostoxx-0.0015.json", \
     "--risks", "0.001,0.0015,0.002,0.0025,0.003,0.0035,0.004,0.0045,0.005"]
