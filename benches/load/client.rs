//! One kept-alive connection. It is bare, since the load shares two cores with what it measures.

use http_body_util::{BodyExt, Full};
use hyper::{Request, body::Bytes, client::conn::http1};
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;

pub struct Client {
    sender: http1::SendRequest<Full<Bytes>>,
    origin: String,
    pub cookie: String,
}

pub struct Reply {
    pub location: String,
    pub body: Bytes,
}

impl Client {
    pub async fn to(origin: &str) -> Self {
        let stream = TcpStream::connect(origin.trim_start_matches("http://")).await.unwrap();
        stream.set_nodelay(true).unwrap();
        let (sender, connection) = http1::handshake(TokioIo::new(stream)).await.unwrap();
        tokio::spawn(connection);
        Self { sender, origin: origin.into(), cookie: String::new() }
    }

    /// Anything but `status` ends the benchmark.
    pub async fn send(&mut self, method: &str, url: &str, body: String, status: u16) -> Reply {
        let request = Request::builder().method(method).uri(url.trim_start_matches(&self.origin));
        let request =
            request.header("host", "quoin").header("cookie", &self.cookie).body(Full::from(body));
        self.exchange(request.unwrap(), status).await
    }

    /// One that a stand-in has signed.
    pub async fn forward(&mut self, signed: reqwest::Request, status: u16) -> Reply {
        let body = signed.body().and_then(reqwest::Body::as_bytes).unwrap_or_default().to_vec();
        let mut request = Request::post(signed.url().path()).header("host", "quoin");
        request.headers_mut().unwrap().extend(signed.headers().clone());
        self.exchange(request.body(body.into()).unwrap(), status).await
    }

    async fn exchange(&mut self, request: Request<Full<Bytes>>, status: u16) -> Reply {
        let asked = (request.method().clone(), request.uri().clone());
        self.sender.ready().await.unwrap();
        let (head, body) = self.sender.send_request(request).await.unwrap().into_parts();
        assert_eq!(head.status, status, "{asked:?}");
        let location =
            head.headers.get("location").map_or("", |value| value.to_str().unwrap()).into();
        Reply { location, body: body.collect().await.unwrap().to_bytes() }
    }

    /// Gives the checkout page.
    pub async fn request_payment(&mut self, form: String) -> String {
        self.send("POST", "/accounts/acme/pay", form, 303).await.location
    }
}
